package dev.kation.neighbors;

import java.util.Arrays;

/** A growing, reusable list of directed edges, grouped by centre. */
public final class Edges {
  int count;
  int[] center = new int[64];
  int[] neighbor = new int[64];
  double[] vectors = new double[3 * 64];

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
    double x = vectors[3 * edge];
    double y = vectors[3 * edge + 1];
    double z = vectors[3 * edge + 2];
    return Math.sqrt(x * x + y * y + z * z);
  }

  public void clear() {
    count = 0;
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
