package dev.kation.analysis;

import java.util.Arrays;

/**
 * A measured function. Labels include the unit.
 *
 * @param name tells it from others on the same axes
 * @param errors standard errors; NaN if there were too few data to tell
 */
public record Curve(
    String title,
    String name,
    String xLabel,
    String yLabel,
    double[] x,
    double[] y,
    double[] errors) {

  /** The mean of the blocks' curves, with its standard error. */
  static Curve of(
      String title, String name, String xLabel, String yLabel, double[] x, double[][] blocks) {
    double[] y = new double[x.length];
    double[] errors = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      int point = i;
      double[] values = Arrays.stream(blocks).mapToDouble(block -> block[point]).toArray();
      y[i] = Blocks.mean(values);
      errors[i] = Blocks.error(values);
    }
    return new Curve(title, name, xLabel, yLabel, x, y, errors);
  }

  /** One without statistical errors. */
  public static Curve exact(
      String title, String name, String xLabel, String yLabel, double[] x, double[] y) {
    return new Curve(
        title, name, xLabel, yLabel, x, y, Arrays.stream(y).map(value -> Double.NaN).toArray());
  }

  /** Where it is highest, between the points by a parabola. */
  public double peak() {
    return peak(x, y);
  }

  static double peak(double[] x, double[] y) {
    int top = 0;
    for (int i = 1; i < y.length; i++) {
      top = y[i] > y[top] ? i : top;
    }
    if (top == 0 || top == y.length - 1) {
      return x[top];
    }
    double shift = (y[top - 1] - y[top + 1]) / (2 * (y[top - 1] - 2 * y[top] + y[top + 1]));
    return x[top] + shift * (x[top + 1] - x[top - 1]) / 2;
  }
}
