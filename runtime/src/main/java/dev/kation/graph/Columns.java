package dev.kation.graph;

import dev.kation.support.Internal;
import java.util.stream.IntStream;

/** Common linear and bilinear maps between the columns of a row. */
@Internal
public final class Columns {
  private Columns() {}

  /** The given columns, in that order; one may appear several times. */
  public static Node pick(Node x, int... columns) {
    Terms.Builder terms = new Terms.Builder();
    for (int k = 0; k < columns.length; k++) {
      terms.add(k, columns[k], 1);
    }
    return Ops.linear(x, columns.length, terms.build());
  }

  /** Columns {@code from} to {@code to}, exclusive. */
  public static Node slice(Node x, int from, int to) {
    return pick(x, IntStream.range(from, to).toArray());
  }

  /** The whole row, {@code copies} times over. */
  public static Node repeat(Node x, int copies) {
    return pick(x, IntStream.range(0, copies * x.width()).map(k -> k % x.width()).toArray());
  }

  public static Node sum(Node x) {
    return fold(x, 1, 1);
  }

  public static Node mean(Node x) {
    return meanOfGroups(x, 1);
  }

  /** The mean of a row's consecutive groups of {@code width} columns. */
  public static Node meanOfGroups(Node x, int width) {
    return fold(x, width, (double) width / x.width());
  }

  /** Every product a[i] · b[j], with j running fastest. */
  public static Node outerProduct(Node a, Node b) {
    Terms.Builder terms = new Terms.Builder();
    for (int i = 0; i < a.width(); i++) {
      for (int j = 0; j < b.width(); j++) {
        terms.add(i * b.width() + j, i, j, 1);
      }
    }
    return Ops.bilinear(a, b, a.width() * b.width(), terms.build());
  }

  private static Node fold(Node x, int width, double factor) {
    Terms.Builder terms = new Terms.Builder();
    for (int i = 0; i < x.width(); i++) {
      terms.add(i % width, i, factor);
    }
    return Ops.linear(x, width, terms.build());
  }
}
