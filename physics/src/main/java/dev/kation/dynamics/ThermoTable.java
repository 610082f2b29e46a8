package dev.kation.dynamics;

import dev.kation.support.Csv;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The lines of {@code thermo.csv}. */
final class ThermoTable {
  private final List<Probe> probes = new ArrayList<>(List.of(Probe.STANDARD));

  ThermoTable(Protocol protocol, List<Probe> more) {
    if (protocol.tracksPressure()) {
      probes.add(Probe.PRESSURE);
    }
    probes.addAll(more);
  }

  String header() {
    return probes.stream()
        .flatMap(probe -> probe.names().stream())
        .map(Csv::text)
        .collect(Collectors.joining(",", "step,", "\n"));
  }

  String row(State state) {
    StringBuilder row = new StringBuilder().append(state.step());
    for (Probe probe : probes) {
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
}
