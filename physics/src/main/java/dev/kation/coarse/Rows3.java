package dev.kation.coarse;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Arrays that hold x, y and z of each particle in turn. */
final class Rows3 {
  private Rows3() {}

  static double[] take(double[] all, int[] rows) {
    return IntStream.range(0, 3 * rows.length)
        .mapToDouble(i -> all[3 * rows[i / 3] + i % 3])
        .toArray();
  }

  /** The rows, less their weighted mean. */
  static double[] centred(double[] rows, double[] weights) {
    double[] centre = mean(rows, weights);
    return IntStream.range(0, rows.length).mapToDouble(i -> rows[i] - centre[i % 3]).toArray();
  }

  static double[] mean(double[] rows, double[] weights) {
    double total = Arrays.stream(weights).sum();
    double[] centre = new double[3];
    for (int i = 0; i < rows.length; i++) {
      centre[i % 3] += weights[i / 3] * rows[i] / total;
    }
    return centre;
  }
}
