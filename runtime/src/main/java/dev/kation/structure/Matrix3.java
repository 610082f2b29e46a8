package dev.kation.structure;

import dev.kation.support.Internal;
import java.util.Arrays;

/** 3 × 3 matrices as nine numbers by rows. They act on row vectors, from the right. */
@Internal
public final class Matrix3 {
  private Matrix3() {}

  public static double[] identity() {
    return new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1};
  }

  /** Each row of three times a matrix; so also the product of two matrices. */
  public static double[] times(double[] rows, double[] m) {
    double[] result = rows.clone();
    transform(result, rows.length, m);
    return result;
  }

  /** The same in place, for the first {@code length} numbers. */
  public static void transform(double[] rows, int length, double[] m) {
    for (int i = 0; i < length; i += 3) {
      double x = rows[i];
      double y = rows[i + 1];
      double z = rows[i + 2];
      for (int k = 0; k < 3; k++) {
        rows[i + k] = x * m[k] + y * m[3 + k] + z * m[6 + k];
      }
    }
  }

  public static double[] transpose(double[] m) {
    return new double[] {m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]};
  }

  public static double trace(double[] m) {
    return m[0] + m[4] + m[8];
  }

  /** The exponential of a multiple of a matrix, by Taylor's series with scaling and squaring. */
  public static double[] exp(double[] m, double factor) {
    double size = Math.abs(factor) * Arrays.stream(m).map(Math::abs).sum();
    int squarings = Math.max(0, Math.min(60, Math.getExponent(size) + 6));
    double[] result = identity();
    for (int order = 8; order > 0; order--) {
      result = times(result, m);
      for (int k = 0; k < 9; k++) {
        result[k] = Math.scalb(factor, -squarings) * result[k] / order + (k % 4 == 0 ? 1 : 0);
      }
    }
    for (int n = 0; n < squarings; n++) {
      result = times(result, result);
    }
    return result;
  }
}
