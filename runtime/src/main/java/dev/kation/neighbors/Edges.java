package dev.kation.neighbors;

import dev.kation.support.Internal;
import dev.kation.support.Vectors;
import java.util.Arrays;

/** A growing, reusable list of directed edges, grouped by centre. */
public final class Edges {
  int count;
  int[] center = new int[64];
  int[] neighbor = new int[64];
  double[] vectors = new double[3 * 64];

  /** The vectors and squared lengths of pairs that may become edges. */
  final double[] trial = new double[4 * Long.SIZE];

  public int count() {
    return count;
  }

  /** The centre of each edge. Like the other arrays, it may be longer than the count. */
  public int[] centers() {
    return center;
  }

  public int[] neighbors() {
    return neighbor;
  }

  /** x, y and z from centre to neighbour, edge by edge, in Å. */
  public double[] vectors() {
    return vectors;
  }

  public double length(int edge) {
    return Vectors.length(vectors, 3 * edge);
  }

  @Internal
  public void clear() {
    count = 0;
  }

  /** Lists the edges that are shorter than a cutoff, and returns their number. */
  @Internal
  public int findShorter(double cutoff, int[] found) {
    int kept = 0;
    for (int e = 0; e < count; e++) {
      found[kept] = e;
      kept += below(Vectors.squaredLength(vectors, 3 * e), cutoff * cutoff);
    }
    return kept;
  }

  /** Becomes so many of another list's edges. */
  @Internal
  public void copy(Edges other, int[] chosen, int number) {
    count = 0;
    reserve(number);
    for (; count < number; count++) {
      int e = chosen[count];
      center[count] = other.center[e];
      neighbor[count] = other.neighbor[e];
      for (int k = 0; k < 3; k++) {
        vectors[3 * count + k] = other.vectors[3 * e + k];
      }
    }
  }

  /** One if the value is below the limit, else zero. A branch here would often be mispredicted. */
  static int below(double value, double limit) {
    return (int) (Double.doubleToRawLongBits(value - limit) >>> 63);
  }

  void keepTrial(int n, int from, int to) {
    center[count] = from;
    neighbor[count] = to;
    vectors[3 * count] = trial[4 * n];
    vectors[3 * count + 1] = trial[4 * n + 1];
    vectors[3 * count + 2] = trial[4 * n + 2];
    count++;
  }

  void reserve(int more) {
    if (count + more > center.length) {
      int capacity = Math.addExact(count + more, count / 2);
      center = Arrays.copyOf(center, capacity);
      neighbor = Arrays.copyOf(neighbor, capacity);
      vectors = Arrays.copyOf(vectors, Math.multiplyExact(3, capacity));
    }
  }
}
