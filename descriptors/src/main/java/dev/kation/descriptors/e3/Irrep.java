package dev.kation.descriptors.e3;

import dev.kation.graph.GraphException;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** How a quantity turns and reflects: its degree l, and whether inversion flips its sign. */
public record Irrep(int degree, boolean odd) implements Comparable<Irrep> {
  public static final Irrep SCALAR = new Irrep(0, false);
  public static final Irrep VECTOR = new Irrep(1, true);
  public static final Irrep TRACELESS_TENSOR = new Irrep(2, false);

  private static final int HIGHEST = 12;

  public Irrep {
    if (degree < 0 || degree > HIGHEST) {
      throw new GraphException("there is no degree %s; use 0 to %s".formatted(degree, HIGHEST));
    }
  }

  /** That of the spherical harmonics of a degree. */
  public static Irrep harmonic(int degree) {
    return new Irrep(degree, degree % 2 == 1);
  }

  public static List<Irrep> harmonics(int lMax) {
    return IntStream.rangeClosed(0, harmonic(lMax).degree).mapToObj(Irrep::harmonic).toList();
  }

  public int size() {
    return 2 * degree + 1;
  }

  /** What the product with another holds. */
  public List<Irrep> times(Irrep other) {
    return IntStream.rangeClosed(
            Math.abs(degree - other.degree), Math.min(HIGHEST, degree + other.degree))
        .mapToObj(l -> new Irrep(l, odd != other.odd))
        .toList();
  }

  @Override
  public int compareTo(Irrep other) {
    return Comparator.comparingInt(Irrep::degree).thenComparing(Irrep::odd).compare(this, other);
  }

  @Override
  public String toString() {
    return degree + (odd ? "o" : "e");
  }
}
