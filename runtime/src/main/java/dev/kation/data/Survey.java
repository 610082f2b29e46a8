package dev.kation.data;

import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Units;
import dev.kation.support.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** One pass over a data set, keeping a few numbers per frame. */
final class Survey {
  private enum Measure {
    ATOMS("atoms", ""),
    DENSITY("density", "g/cm³"),
    ENERGY("energy per atom", "eV"),
    RMS_FORCE("RMS force", "eV/Å"),
    LARGEST_FORCE("largest force", "eV/Å"),
    PRESSURE("pressure", "GPa");

    private final String title;
    private final String unit;

    Measure(String title, String unit) {
      this.title = title;
      this.unit = unit;
    }
  }

  private final Dataset data;
  private final Map<Measure, double[]> measured = new TreeMap<>();
  private final Map<Species, Long> atoms = new TreeMap<>(Contents.SPECIES_ORDER);
  private final Map<String, Integer> labels = new HashMap<>();
  private final Set<String> nonZero = new HashSet<>();
  private final Set<String> keys = new TreeSet<>();
  private final Map<Long, Integer> firstWithFingerprint = new HashMap<>();
  private final Map<Map<Species, Integer>, Map<Species, Integer>> distinct = new HashMap<>();
  private final List<Map<Species, Integer>> compositions = new ArrayList<>();
  private final List<Finding> findings = new ArrayList<>();
  private int periodic;

  Survey(Dataset data) {
    this.data = data;
    for (int index = 0; index < data.size(); index++) {
      add(data.get(index), index);
    }
  }

  private void add(Structure frame, int index) {
    Map<Species, Integer> composition = new HashMap<>();
    frame.species().forEach(species -> composition.merge(species, 1, Integer::sum));
    composition.forEach((species, count) -> atoms.merge(species, (long) count, Long::sum));
    compositions.add(distinct.computeIfAbsent(composition, same -> same));
    keys.addAll(frame.info().keySet());
    keys.addAll(frame.columns().keySet());
    periodic += frame.cell().isPeriodic() ? 1 : 0;
    put(Measure.ATOMS, index, frame.size());
    if (frame.cell().isFullyPeriodic()) {
      put(Measure.DENSITY, index, frame.density());
    }
    for (String label : Labels.STANDARD) {
      try {
        Labels.find(frame, label).ifPresent(values -> addLabel(label, values, frame.size(), index));
      } catch (KationException e) {
        findings.add(
            new Finding(
                Finding.Kind.BAD_LABEL, index, e.getMessage().replace(frame.origin() + ": ", "")));
      }
    }
    Integer first = firstWithFingerprint.putIfAbsent(Checks.fingerprint(frame), index);
    if (first != null) {
      findings.add(new Finding(Finding.Kind.DUPLICATE, index, "same geometry as frame " + first));
    }
    Checks.closeContact(frame)
        .ifPresent(pair -> findings.add(new Finding(Finding.Kind.CLOSE_CONTACT, index, pair)));
  }

  private void addLabel(String label, double[] v, int size, int index) {
    labels.merge(label, 1, Integer::sum);
    if (Arrays.stream(v).anyMatch(value -> value != 0)) {
      nonZero.add(label);
    }
    switch (label) {
      case "energy" -> put(Measure.ENERGY, index, v[0] / size);
      case "stress" -> put(Measure.PRESSURE, index, -(v[0] + v[4] + v[8]) / 3 / Units.GIGAPASCAL);
      case "forces" -> {
        put(Measure.RMS_FORCE, index, Math.sqrt(Vectors.dot(v, v) / v.length));
        put(Measure.LARGEST_FORCE, index, Vectors.longest(v));
      }
      default -> {}
    }
  }

  private void put(Measure measure, int index, double value) {
    measured.computeIfAbsent(measure, key -> unmeasured())[index] = value;
  }

  private double[] unmeasured() {
    double[] values = new double[data.size()];
    Arrays.fill(values, Double.NaN);
    return values;
  }

  private Distribution distribution(Measure measure) {
    double[] all = measured.getOrDefault(measure, new double[0]);
    int[] frames = IntStream.range(0, all.length).filter(i -> Double.isFinite(all[i])).toArray();
    return new Distribution(
        measure.title,
        measure.unit,
        frames,
        Arrays.stream(frames).mapToDouble(i -> all[i]).toArray());
  }

  Summary summary() {
    List<Finding> all = new ArrayList<>(findings);
    all.addAll(Checks.energyOutliers(distribution(Measure.ENERGY), compositions));
    all.addAll(Checks.forceOutliers(distribution(Measure.LARGEST_FORCE)));
    Map<String, Integer> counts = new LinkedHashMap<>();
    Labels.STANDARD.stream()
        .filter(labels::containsKey)
        .forEach(label -> counts.put(label, labels.get(label)));
    Set<String> zero = new TreeSet<>(counts.keySet());
    zero.removeAll(nonZero);
    zero.remove("total_charge");
    List<Distribution> distributions =
        measured.keySet().stream()
            .map(this::distribution)
            .filter(d -> d.values().length > 0)
            .toList();
    return new Summary(
        data.name(),
        data.size(),
        periodic,
        distinct.size(),
        atoms,
        counts,
        zero,
        keys,
        distributions,
        all);
  }
}
