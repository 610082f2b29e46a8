package dev.kation.descriptors;

import dev.kation.graph.Terms;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Real spherical harmonics as polynomials of a unit vector, so that no direction is special. */
public final class SphericalHarmonics {
  private SphericalHarmonics() {}

  /** The orthonormal Y_lm up to {@code lMax}, without Condon–Shortley signs, at l² + l + m. */
  public static <D extends Per> Feature<D> of(Feature<D> direction, int lMax) {
    List<Feature<D>> azimuthal = azimuthal(direction.get(0), direction.get(1), lMax);
    Feature<D> z = direction.get(2);
    List<Feature<D>> harmonics = new ArrayList<>();
    // Associated Legendre functions divided by sin^m θ and normalised; one column per m.
    List<Feature<D>> legendre = new ArrayList<>();
    double diagonal = Math.sqrt(1 / (4 * Math.PI));
    for (int l = 0; l <= lMax; l++) {
      diagonal *= l == 0 ? 1 : Math.sqrt((2 * l + 1.0) / (2 * l) * (l == 1 ? 2 : 1));
      Feature<D> last = z.pow(0).times(diagonal);
      legendre.add(l == 0 ? last : Feature.concat(List.of(raised(legendre, z, l), last)));
      int[] orders = IntStream.rangeClosed(-l, l).map(Math::abs).toArray();
      Feature<D> phases = Feature.concat(azimuthal.subList(lMax - l, lMax + l + 1));
      harmonics.add(legendre.get(l).pick(orders).times(phases));
    }
    return Feature.concat(harmonics);
  }

  /** The three-term recurrence in l, for every m below l. */
  private static <D extends Per> Feature<D> raised(List<Feature<D>> lower, Feature<D> z, int l) {
    double[] a = IntStream.range(0, l).mapToDouble(m -> step(l, m)).toArray();
    Feature<D> next = lower.get(l - 1).times(z).times(z.everywhere(z.model().constant(a)));
    if (l == 1) {
      return next;
    }
    Terms.Builder b = new Terms.Builder();
    for (int m = 0; m < l - 1; m++) {
      b.add(m, m, step(l, m) / step(l - 1, m));
    }
    return next.minus(lower.get(l - 2).linear(l, b.build()));
  }

  private static double step(int l, int m) {
    return Math.sqrt((4.0 * l * l - 1) / (l * l - m * m));
  }

  /** Im (x + iy)^|m| for m below zero, and Re (x + iy)^m from zero on, at lMax + m. */
  private static <D extends Per> List<Feature<D>> azimuthal(Feature<D> x, Feature<D> y, int lMax) {
    List<Feature<D>> all = new ArrayList<>(List.of(x.pow(0)));
    Feature<D> real = x;
    Feature<D> imaginary = y;
    for (int m = 1; m <= lMax; m++) {
      all.add(0, imaginary);
      all.add(real);
      Feature<D> nextReal = real.times(x).minus(imaginary.times(y));
      imaginary = real.times(y).plus(imaginary.times(x));
      real = nextReal;
    }
    return all;
  }
}
