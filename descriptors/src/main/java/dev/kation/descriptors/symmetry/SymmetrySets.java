package dev.kation.descriptors.symmetry;

import dev.kation.backend.ComputeOptions;
import dev.kation.data.Dataset;
import dev.kation.graph.Angular;
import dev.kation.graph.Radial;
import dev.kation.graph.Taper;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Potential;
import dev.kation.model.Ranges;
import dev.kation.structure.Species;
import dev.kation.support.KationException;
import dev.kation.training.RangeFit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Generates and prunes sets of symmetry functions. Lengths are in Å. */
public final class SymmetrySets {
  /** Bircher, Singraber and Dellago's windows for straight, double and single bonds. */
  public static final List<Angular> ORGANIC_ANGLES =
      Stream.of(
              new double[] {0, 90},
              new double[] {90, 90},
              new double[] {180, 90},
              new double[] {60, 60},
              new double[] {120, 60},
              new double[] {109.1, 60})
          .map(w -> Angular.window(w[0] - w[1], w[0] + w[1], Taper.P2))
          .toList();

  /** Where a series of Gaussians lies. */
  public enum Scheme {
    /** At the origin, with widths in geometric progression (Imbalzano et al. 2018). */
    IMBALZANO_CENTERED,
    /** At distances in geometric progression, each as wide as the gap to the next. */
    IMBALZANO_SHIFTED,
    /** At the origin, with widths on an even grid (Gastegger et al. 2018). */
    GASTEGGER_CENTERED,
    /** On that grid, from 0.5 Å to 0.5 Å short of the cutoff, as wide as its step. */
    GASTEGGER_SHIFTED
  }

  private SymmetrySets() {}

  /**
   * Eqs. 18–19 of Bircher, Singraber and Dellago: a PSF as wide as the cutoff, and {@code count} −
   * 1 more about the origin, from {@code widest} down to {@code narrowest}.
   */
  public static List<Radial> centered(
      double cutoff, int count, double widest, double narrowest, boolean asymmetric) {
    require(
        count >= 3 && 0 < narrowest && narrowest < widest && widest <= cutoff,
        "Centred functions need a count of 3 or more, and 0 < narrowest < widest ≤ cutoff.");
    List<Radial> all = new ArrayList<>(List.of(Radial.compact(-cutoff, cutoff, Taper.P2, false)));
    for (int i = 1; i < count; i++) {
      double width = widest - (i - 1) * (widest - narrowest) / (count - 2);
      all.add(Radial.compact(-width, width, Taper.P2, asymmetric));
    }
    return all;
  }

  /** Eqs. 20–21: equally wide functions, from the origin until the last ends at the cutoff. */
  public static List<Radial> shifted(double cutoff, int count, boolean asymmetric) {
    require(count >= 0, "The number of shifted functions cannot be negative.");
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                Radial.compact(
                    cutoff * ((i - 2.0) / (count + 1)),
                    cutoff * ((i + 2.0) / (count + 1)),
                    Taper.P2,
                    asymmetric))
        .toList();
  }

  public static List<Radial> gaussians(Scheme scheme, int count, double cutoff, Taper taper) {
    require(
        count >= 2 && cutoff > 1, "Gaussians need a count of 2 or more, and a cutoff over 1 Å.");
    double step = (cutoff - 1) / (count - 1);
    List<Radial> all = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double grid = 0.5 + i * step;
      double outer = cutoff / Math.pow(count, (double) i / count);
      double inner = cutoff / Math.pow(count, (i + 1.0) / count);
      double width =
          switch (scheme) {
            case IMBALZANO_CENTERED -> cutoff / Math.pow(count - 1, i / (count - 1.0));
            case IMBALZANO_SHIFTED -> outer - inner;
            case GASTEGGER_CENTERED -> Math.sqrt(2) * grid;
            case GASTEGGER_SHIFTED -> Math.sqrt(2) * step;
          };
      double shift =
          scheme == Scheme.IMBALZANO_SHIFTED
              ? inner
              : scheme == Scheme.GASTEGGER_SHIFTED ? grid : 0;
      all.add(Radial.gaussian(1 / (width * width), shift, cutoff, taper, 0));
    }
    return all.stream().distinct().toList();
  }

  /** Each shape for each centre, and for each neighbour or, if weighted, for all together. */
  public static List<SymmetryFunction> radial(
      List<Species> species, List<Radial> shapes, boolean weighted) {
    List<SymmetryFunction> all = new ArrayList<>();
    for (Species center : species) {
      for (Species neighbor : weighted ? List.of(center) : species) {
        List<Species> neighbors = weighted ? List.of() : List.of(neighbor);
        shapes.forEach(r -> all.add(new SymmetryFunction(center, neighbors, r, null, false)));
      }
    }
    return all;
  }

  /** Each shape with each angle, for each centre and each pair of neighbours. */
  public static List<SymmetryFunction> angular(
      List<Species> species,
      List<Radial> shapes,
      List<Angular> angles,
      boolean narrow,
      boolean weighted) {
    List<List<Species>> pairs = new ArrayList<>();
    for (int a = 0; a < species.size(); a++) {
      for (int b = a; b < species.size(); b++) {
        pairs.add(List.of(species.get(a), species.get(b)));
      }
    }
    List<SymmetryFunction> all = new ArrayList<>();
    for (Species center : species) {
      for (List<Species> pair : weighted ? List.of(List.<Species>of()) : pairs) {
        for (Radial shape : shapes) {
          angles.forEach(a -> all.add(new SymmetryFunction(center, pair, shape, a, narrow)));
        }
      }
    }
    return all;
  }

  /**
   * Drops the functions that vary by less than a threshold over their species' atoms in the data.
   */
  public static List<SymmetryFunction> pruned(
      List<SymmetryFunction> functions, Dataset data, double threshold) {
    List<Species> species =
        Stream.concat(
                data.species().stream(),
                functions.stream()
                    .flatMap(f -> Stream.concat(Stream.of(f.center()), f.neighbors().stream())))
            .distinct()
            .toList();
    SymmetryFunctions set = new SymmetryFunctions(functions, Rescaling.NONE);
    ModelBuilder builder = new ModelBuilder(species);
    builder.output("functions", set.apply(builder));
    Potential measured = RangeFit.measure(builder.build(), data, ComputeOptions.defaults());
    Ranges ranges = measured.ranges().get(0);
    double[] table = measured.weights().get(ranges.parameter());
    int[] columns = new int[species.size()];
    List<SymmetryFunction> kept = new ArrayList<>();
    for (SymmetryFunction f : functions) {
      int center = species.indexOf(f.center());
      int column = columns[center]++;
      double span =
          table[ranges.position(Ranges.Statistic.MAX, center, column)]
              - table[ranges.position(Ranges.Statistic.MIN, center, column)];
      if (span >= threshold || !data.species().contains(f.center())) {
        kept.add(f);
      }
    }
    return kept;
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new KationException(message);
    }
  }
}
