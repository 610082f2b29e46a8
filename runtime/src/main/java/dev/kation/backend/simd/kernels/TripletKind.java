package dev.kation.backend.simd.kernels;

import dev.kation.graph.Angular;
import dev.kation.graph.AngularSum;
import dev.kation.graph.Radial;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The functions of an angular sum that share their species, with the factors that they share. */
final class TripletKind {
  /**
   * R(r_ij) R(r_ik), times R(r_jk) if narrow, with the functions that use it.
   *
   * @param input the radial factor's column
   * @param envelope a position in {@link #envelopes}, or −1 if it is wide
   * @param base a Gaussian that, raised to {@code power}, gives the radial factor's
   */
  record Product(
      int input,
      Radial radial,
      int envelope,
      Radial base,
      int power,
      int[] angles,
      int[] columns) {}

  /** A higher power would cost as much as the exponential that it saves, and lose digits. */
  private static final int HIGHEST_POWER = 32;

  /** The neighbours' species, or −1 for any. */
  final int first;

  final int second;
  final Product[] products;
  final Angular[] angles;
  final Radial[] envelopes;
  final boolean hasWindows;
  final double cutoff;

  TripletKind(AngularSum sum, List<AngularSum.Function> functions) {
    List<Integer> species = functions.get(0).species();
    first = species.size() > 1 ? species.get(1) : -1;
    second = species.size() > 1 ? species.get(2) : -1;
    List<Angular> distinct =
        functions.stream().map(AngularSum.Function::angular).distinct().toList();
    List<Radial> shapes =
        functions.stream()
            .filter(AngularSum.Function::narrow)
            .map(f -> sum.radials().get(f.radial()).envelope())
            .distinct()
            .toList();
    products =
        IntStream.range(0, 2 * sum.radials().size())
            .mapToObj(
                key ->
                    functions.stream()
                        .filter(f -> f.radial() == key / 2 && f.narrow() == (key % 2 == 1))
                        .toList())
            .filter(own -> !own.isEmpty())
            .map(
                own -> {
                  Radial radial = sum.radials().get(own.get(0).radial());
                  Radial base = widestRoot(radial, sum, functions);
                  return new Product(
                      AngularSum.GEOMETRY + own.get(0).radial(),
                      radial,
                      own.get(0).narrow() ? shapes.indexOf(radial.envelope()) : -1,
                      base,
                      base.equals(radial) ? 1 : (int) Math.round(radial.eta() / base.eta()),
                      own.stream().mapToInt(f -> distinct.indexOf(f.angular())).toArray(),
                      own.stream().mapToInt(AngularSum.Function::column).toArray());
                })
            .sorted(Comparator.comparingDouble(product -> product.base.eta()))
            .toArray(Product[]::new);
    angles = distinct.toArray(Angular[]::new);
    envelopes = shapes.toArray(Radial[]::new);
    hasWindows = distinct.stream().anyMatch(Angular::isWindow);
    cutoff =
        functions.stream()
            .mapToDouble(f -> sum.radials().get(f.radial()).right())
            .max()
            .orElseThrow();
  }

  /** Sets usually have values of η that are whole multiples of each other. */
  private static Radial widestRoot(Radial radial, AngularSum sum, List<AngularSum.Function> all) {
    return all.stream()
        .map(f -> sum.radials().get(f.radial()))
        .filter(other -> other.shift() == radial.shift())
        .filter(
            other -> {
              double ratio = radial.eta() / other.eta();
              return ratio > 1.5
                  && ratio < HIGHEST_POWER
                  && Math.abs(ratio / Math.rint(ratio) - 1) < 1e-15;
            })
        .min(Comparator.comparingDouble(Radial::eta))
        .orElse(radial);
  }

  boolean accepts(int a, int b) {
    return first < 0 || (first == Math.min(a, b) && second == Math.max(a, b));
  }
}
