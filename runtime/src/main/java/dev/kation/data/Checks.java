package dev.kation.data;

import dev.kation.neighbors.Edges;
import dev.kation.neighbors.NeighborList;
import dev.kation.structure.Elements;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import org.ejml.simple.SimpleMatrix;

/** The tests behind a summary's findings. */
final class Checks {
  private static final double SAME_PLACE = 1e-4;
  private static final double CONTACT_SHARE = 0.6;
  private static final double BEAD_RADIUS = 0.5;
  private static final double OUTLIER_DEVIATIONS = 6;
  private static final int FEWEST_FOR_OUTLIERS = 8;

  /** Makes the median absolute deviation of a normal distribution its standard deviation. */
  private static final double MAD_TO_SIGMA = 1.4826;

  private Checks() {}

  /** Equal for the same atoms in the same places, in any order and any periodic image. */
  static long fingerprint(Structure frame) {
    double[] positions = frame.positions();
    // The shift keeps atoms at round coordinates away from the faces, where wrapping jumps.
    Arrays.setAll(positions, i -> positions[i] + Math.PI / 100);
    double[] wrapped = frame.cell().wrap(positions);
    long sum = hash(frame.cell().isPeriodic() ? 1 : 0, frame.cell().basis(), 0, 9);
    for (int atom = 0; atom < frame.size(); atom++) {
      sum += hash(frame.species().get(atom).symbol().hashCode(), wrapped, 3 * atom, 3);
    }
    return sum;
  }

  private static long hash(long seed, double[] values, int from, int count) {
    long hash = new SplittableRandom(seed).nextLong();
    for (int i = from; i < from + count; i++) {
      hash = new SplittableRandom(hash ^ Math.round(values[i] / SAME_PLACE)).nextLong();
    }
    return hash;
  }

  /** The closest pair for its size, if it is within 0.6 of the sum of the covalent radii. */
  static Optional<String> closeContact(Structure frame) {
    double[] radii = frame.species().stream().mapToDouble(Checks::radius).toArray();
    double reach = 2 * CONTACT_SHARE * Arrays.stream(radii).filter(r -> r > 0).max().orElse(1);
    Edges edges;
    try {
      edges = NeighborList.edges(frame, reach);
    } catch (KationException e) {
      return Optional.of(e.getMessage());
    }
    int closest = -1;
    double smallest = CONTACT_SHARE;
    for (int edge = 0; edge < edges.count(); edge++) {
      double share =
          edges.length(edge) / (radii[edges.centers()[edge]] + radii[edges.neighbors()[edge]]);
      if (share < smallest) {
        smallest = share;
        closest = edge;
      }
    }
    if (closest < 0) {
      return Optional.empty();
    }
    int i = Math.min(edges.centers()[closest], edges.neighbors()[closest]);
    int j = Math.max(edges.centers()[closest], edges.neighbors()[closest]);
    return Optional.of(
        String.format(
            Locale.ROOT,
            "atoms %d (%s) and %d (%s) are %.3f Å apart",
            i,
            frame.species().get(i),
            j,
            frame.species().get(j),
            edges.length(closest)));
  }

  /** NaN for an electron pair, which may sit anywhere. */
  private static double radius(Species species) {
    return switch (species.kind()) {
      case ELEMENT -> Elements.covalentRadius(species);
      case BEAD -> BEAD_RADIUS;
      case ELECTRON_PAIR -> Double.NaN;
    };
  }

  /** Judges energies per atom after taking away what their composition explains. */
  static List<Finding> energyOutliers(
      Distribution energies, List<Map<Species, Integer>> compositions) {
    double[] residuals = energies.values().clone();
    if (residuals.length < FEWEST_FOR_OUTLIERS) {
      return List.of();
    }
    Map<Map<Species, Integer>, List<Integer>> groups = new LinkedHashMap<>();
    Map<Species, Integer> columns = new HashMap<>();
    for (int i = 0; i < residuals.length; i++) {
      Map<Species, Integer> composition = compositions.get(energies.frames()[i]);
      groups.computeIfAbsent(composition, key -> new ArrayList<>()).add(i);
      composition.keySet().forEach(species -> columns.putIfAbsent(species, columns.size()));
    }
    // Each composition enters the fit by its median, so that an outlier does not bend it.
    SimpleMatrix normal = new SimpleMatrix(columns.size(), columns.size());
    SimpleMatrix target = new SimpleMatrix(columns.size(), 1);
    for (var group : groups.entrySet()) {
      SimpleMatrix shares = shares(group.getKey(), columns);
      double median =
          Distribution.median(group.getValue().stream().mapToDouble(i -> residuals[i]).toArray());
      normal = normal.plus(group.getValue().size(), shares.mult(shares.transpose()));
      target = target.plus(group.getValue().size() * median, shares);
    }
    SimpleMatrix offsets = normal.pseudoInverse().mult(target);
    groups.forEach(
        (composition, members) -> {
          double expected = shares(composition, columns).dot(offsets);
          members.forEach(i -> residuals[i] -= expected);
        });
    double centre = Distribution.median(residuals);
    double limit = limit(residuals, 0.005);
    List<Finding> found = new ArrayList<>();
    for (int i = 0; i < residuals.length; i++) {
      if (Math.abs(residuals[i] - centre) > limit) {
        String detail =
            String.format(
                Locale.ROOT,
                "%+.3f eV/atom from the median for its composition",
                residuals[i] - centre);
        found.add(new Finding(Finding.Kind.ENERGY_OUTLIER, energies.frames()[i], detail));
      }
    }
    return found;
  }

  private static SimpleMatrix shares(
      Map<Species, Integer> composition, Map<Species, Integer> columns) {
    double atoms = composition.values().stream().mapToInt(Integer::intValue).sum();
    SimpleMatrix shares = new SimpleMatrix(columns.size(), 1);
    composition.forEach((species, count) -> shares.set(columns.get(species), count / atoms));
    return shares;
  }

  static List<Finding> forceOutliers(Distribution largest) {
    double[] values = largest.values();
    double centre = largest.median();
    double limit = limit(values, 0.5);
    List<Finding> found = new ArrayList<>();
    for (int i = 0; i < values.length && values.length >= FEWEST_FOR_OUTLIERS; i++) {
      if (values[i] - centre > limit) {
        String detail =
            String.format(
                Locale.ROOT,
                "largest force %.1f eV/Å, against a median of %.1f",
                values[i],
                centre);
        found.add(new Finding(Finding.Kind.FORCE_OUTLIER, largest.frames()[i], detail));
      }
    }
    return found;
  }

  /** The floor keeps a set of nearly equal frames from making outliers of small differences. */
  private static double limit(double[] values, double smallestDeviation) {
    double centre = Distribution.median(values);
    double deviation =
        Distribution.median(Arrays.stream(values).map(v -> Math.abs(v - centre)).toArray());
    return OUTLIER_DEVIATIONS * Math.max(smallestDeviation, MAD_TO_SIGMA * deviation);
  }
}
