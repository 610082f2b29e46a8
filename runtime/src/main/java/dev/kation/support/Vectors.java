package dev.kation.support;

/** Arithmetic on plain arrays. Where an offset is given, it is that of x, y and z of one vector. */
@Internal
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  public static double dot(double[] a, int atA, double[] b, int atB) {
    return a[atA] * b[atB] + a[atA + 1] * b[atB + 1] + a[atA + 2] * b[atB + 2];
  }

  public static double squaredLength(double[] v, int at) {
    return dot(v, at, v, at);
  }

  public static double length(double[] v, int at) {
    return Math.sqrt(squaredLength(v, at));
  }

  /** The greatest length among vectors laid end to end; NaN if any is. */
  public static double longest(double[] vectors) {
    double most = 0;
    for (int at = 0; at < vectors.length; at += 3) {
      most = Math.max(most, squaredLength(vectors, at));
    }
    return Math.sqrt(most);
  }

  public static double[] scaled(double[] values, double factor) {
    double[] result = new double[values.length];
    for (int i = 0; i < values.length; i++) {
      result[i] = values[i] * factor;
    }
    return result;
  }

  public static boolean allFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }
}
