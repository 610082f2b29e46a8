package dev.kation.descriptors;

import dev.kation.graph.GraphException;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import dev.kation.support.Internal;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Replaces smooth functions on [−1, 1] by their Chebyshev series. One basis then serves them all,
 * and evaluating them is a matrix product, which needs neither look-ups nor special functions.
 */
@Internal
public final class Chebyshev {
  private static final int NODES = 256;

  private Chebyshev() {}

  /** The functions at x, each to about {@code tolerance} times its largest coefficient. */
  public static <D extends Per> Feature<D> approximate(
      Feature<D> x, List<DoubleUnaryOperator> functions, double tolerance) {
    List<double[]> series = functions.stream().map(Chebyshev::coefficients).toList();
    int terms = series.stream().mapToInt(c -> termsNeeded(c, tolerance)).max().orElseThrow();
    series.forEach(c -> convertToProducts(c, terms));
    double[] matrix = new double[terms * series.size()];
    for (int i = 0; i < matrix.length; i++) {
      matrix[i] = series.get(i % series.size())[i / series.size()];
    }
    return products(x, terms).dense(x.model().constant(matrix));
  }

  /** T₀ to T_(count−1), doubling the degree each round by T_(m+n) = 2 T_m T_n − T_(m−n). */
  public static <D extends Per> Feature<D> basis(Feature<D> x, int count) {
    Feature<D> known = Feature.concat(List.of(x.pow(0), x));
    while (known.width() < count) {
      int m = known.width() - 1;
      int more = Math.min(m, count - known.width());
      Feature<D> mirrored = known.pick(IntStream.rangeClosed(1, more).map(n -> m - n).toArray());
      Feature<D> higher = known.slice(1, more + 1).times(known.get(m).times(2)).minus(mirrored);
      known = Feature.concat(List.of(known, higher));
    }
    return known.slice(0, count);
  }

  /**
   * A basis of the same span, each of which takes one multiplication: the nth is the product of T₁,
   * T₂, T₄, … for the binary digits of n.
   */
  private static <D extends Per> Feature<D> products(Feature<D> x, int count) {
    Feature<D> known = Feature.concat(List.of(x.pow(0), x));
    Feature<D> doubled = x;
    while (known.width() < count) {
      doubled = doubled.squared().times(2).minus(1);
      int more = Math.min(known.width(), count - known.width());
      known = Feature.concat(List.of(known, known.slice(0, more).times(doubled)));
    }
    return known.slice(0, count);
  }

  /** Makes the first coefficients those of {@link #products}, by T_(m+n) = 2 T_m T_n − T_(m−n). */
  private static void convertToProducts(double[] c, int count) {
    for (int m = Integer.highestOneBit(count); m > 1; m /= 2) {
      for (int middle = m; middle < count; middle += 2 * m) {
        for (int n = 1; n < m && middle + n < count; n++) {
          c[middle - n] -= c[middle + n];
          c[middle + n] *= 2;
        }
      }
    }
  }

  private static double[] coefficients(DoubleUnaryOperator function) {
    double[] c = new double[NODES / 2];
    for (int node = 0; node < NODES; node++) {
      double angle = Math.PI * (node + 0.5) / NODES;
      double value = function.applyAsDouble(Math.cos(angle));
      for (int k = 0; k < c.length; k++) {
        c[k] += (k == 0 ? 1 : 2) * value * Math.cos(k * angle) / NODES;
      }
    }
    return c;
  }

  private static int termsNeeded(double[] c, double tolerance) {
    double largest = IntStream.range(0, c.length).mapToDouble(k -> Math.abs(c[k])).max().orElse(0);
    int count = c.length;
    while (count > 1 && Math.abs(c[count - 1]) <= tolerance * largest) {
      count--;
    }
    if (count == c.length) {
      throw new GraphException("a function is too rough for " + count + " Chebyshev terms");
    }
    return count;
  }
}
