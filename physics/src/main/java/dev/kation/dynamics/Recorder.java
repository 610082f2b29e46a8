package dev.kation.dynamics;

import dev.kation.io.ExtendedXyzWriter;
import dev.kation.io.StructureFiles;
import dev.kation.support.Csv;
import dev.kation.support.KationException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs a simulation and streams it into a folder. An earlier run's files are replaced only when
 * this one has ended or was interrupted; one that blows up is kept beside them, as {@code
 * unstable-*}.
 *
 * @param frameInterval steps between the trajectory's frames
 * @param thermoInterval steps between rows; the last step has a row as well
 * @param probes columns beyond the standard ones
 */
public record Recorder(Path folder, long frameInterval, long thermoInterval, List<Probe> probes) {
  public static final String TRAJECTORY = "trajectory.extxyz";
  public static final String THERMO = "thermo.csv";
  public static final String FINAL = "final.extxyz";
  public static final long DEFAULT_FRAME_INTERVAL = 100;
  public static final long DEFAULT_THERMO_INTERVAL = 10;

  private static final String UNSTABLE = "unstable-";

  public Recorder {
    Require.positive("interval between frames", (double) frameInterval, "steps");
    Require.positive("interval between rows of " + THERMO, (double) thermoInterval, "steps");
    probes = List.copyOf(probes);
  }

  public Recorder(Path folder) {
    this(folder, DEFAULT_FRAME_INTERVAL, DEFAULT_THERMO_INTERVAL, List.of());
  }

  /** Like {@link Simulation#runTo}, with the files written. */
  public boolean record(Simulation simulation, long lastStep, List<? extends Observer> observers) {
    Require.notNegative("length of the run", (double) lastStep, "steps");
    State state = simulation.state();
    try (GrowingFile trajectory = new GrowingFile(folder.resolve(TRAJECTORY));
        GrowingFile thermo = new GrowingFile(folder.resolve(THERMO))) {
      thermo.append(header());
      List<Observer> all = new ArrayList<>(observers);
      all.add(Observer.every(thermoInterval, now -> thermo.append(row(now))));
      all.add(
          Observer.every(
              frameInterval, now -> trajectory.append(ExtendedXyzWriter.format(now.frame()))));
      boolean complete;
      try {
        complete = simulation.runTo(lastStep, all);
      } catch (UnstableDynamicsException e) {
        trajectory.commit(UNSTABLE);
        thermo.commit(UNSTABLE);
        Path frame = folder.resolve(UNSTABLE + "frame.extxyz");
        StructureFiles.write(frame, List.of(state.geometry()));
        throw new UnstableDynamicsException(
            e.getMessage() + " The frame is in " + frame + ".", e.step(), e.atom());
      }
      if (state.step() % thermoInterval != 0) {
        thermo.append(row(state));
      }
      StructureFiles.write(folder.resolve(FINAL), List.of(state.frame()));
      trajectory.commit("");
      thermo.commit("");
      return complete;
    }
  }

  private String header() {
    return allProbes()
        .flatMap(probe -> probe.names().stream())
        .map(Csv::text)
        .collect(Collectors.joining(",", "step,", "\n"));
  }

  private String row(State state) {
    StringBuilder row = new StringBuilder().append(state.step());
    for (Probe probe : allProbes().toList()) {
      double[] values = probe.values().apply(state);
      if (values.length != probe.names().size()) {
        throw new KationException(
            "The probe %s gave %s values; give one for each name."
                .formatted(probe.names(), values.length));
      }
      for (double value : values) {
        row.append(',').append(value);
      }
    }
    return row.append('\n').toString();
  }

  private Stream<Probe> allProbes() {
    return Stream.concat(Stream.of(Probe.STANDARD), probes.stream());
  }
}
