package dev.kation.lattice;

import org.apache.commons.numbers.gamma.Erf;

/** erf(αr)/r between all pairs of an open system, and its limit on the diagonal. */
final class OpenSum implements Kernel {
  /** Beyond this argument erf is one in float64. */
  private static final double SATURATED = 6;

  /** Up to this many atoms the matrix is kept, since a solve applies it many times. */
  private static final int MOST_KEPT = 3000;

  private final double[] x;
  private final double alpha;
  private final int atoms;
  private final double[][] rows;

  OpenSum(double[] positions, double alpha) {
    x = positions;
    this.alpha = alpha;
    atoms = positions.length / 3;
    rows = new double[atoms][];
  }

  @Override
  public void potential(double[] q, double[] out) {
    for (int i = 0; i < atoms; i++) {
      double[] row = row(i);
      double sum = 2 * alpha / Math.sqrt(Math.PI) * q[i];
      for (int j = 0; j < i; j++) {
        sum += row[j] * q[j];
        out[j] += row[j] * q[i];
      }
      out[i] += sum;
    }
  }

  @Override
  public void gradient(double[] a, double[] b, double[] out) {
    for (int i = 0; i < atoms; i++) {
      double[] row = row(i);
      for (int j = 0; j < i; j++) {
        double weight = (a[i] * b[j] + a[j] * b[i]) * slopeOverDistance(i, j, row[j]);
        for (int k = 0; k < 3; k++) {
          out[GEOMETRY * i + k] += weight * gap(i, j, k);
          out[GEOMETRY * j + k] -= weight * gap(i, j, k);
        }
      }
    }
  }

  /** An open system has no strain. */
  @Override
  public void change(double[] geometry, double[] q, double[] out) {
    for (int i = 0; i < atoms; i++) {
      double[] row = row(i);
      for (int j = 0; j < i; j++) {
        double change = along(geometry, i, j) * slopeOverDistance(i, j, row[j]);
        out[i] += change * q[j];
        out[j] += change * q[i];
      }
    }
  }

  @Override
  public void curvature(double[] geometry, double[] a, double[] b, double[] out) {
    for (int i = 0; i < atoms; i++) {
      double[] row = row(i);
      for (int j = 0; j < i; j++) {
        double squared = squaredDistance(i, j);
        double slope = slopeOverDistance(i, j, row[j]);
        double bend = -(2 * alpha * alpha * (slope * squared + row[j]) + 3 * slope) / squared;
        double along = along(geometry, i, j);
        for (int k = 0; k < 3; k++) {
          double move = geometry[GEOMETRY * i + k] - geometry[GEOMETRY * j + k];
          double change =
              (a[i] * b[j] + a[j] * b[i]) * (slope * move + bend * along * gap(i, j, k));
          out[GEOMETRY * i + k] += change;
          out[GEOMETRY * j + k] -= change;
        }
      }
    }
  }

  /** The pair's vector times its change. */
  private double along(double[] geometry, int i, int j) {
    double sum = 0;
    for (int k = 0; k < 3; k++) {
      sum += gap(i, j, k) * (geometry[GEOMETRY * i + k] - geometry[GEOMETRY * j + k]);
    }
    return sum;
  }

  private double[] row(int i) {
    if (rows[i] != null) {
      return rows[i];
    }
    double[] row = new double[i];
    for (int j = 0; j < i; j++) {
      double r = Math.sqrt(squaredDistance(i, j));
      row[j] = (alpha * r < SATURATED ? Erf.value(alpha * r) : 1) / r;
    }
    rows[i] = atoms <= MOST_KEPT ? row : null;
    return row;
  }

  private double slopeOverDistance(int i, int j, double value) {
    double squared = squaredDistance(i, j);
    double exponent = alpha * alpha * squared;
    double gaussian = exponent < SATURATED * SATURATED ? Math.exp(-exponent) : 0;
    return (2 * alpha / Math.sqrt(Math.PI) * gaussian - value) / squared;
  }

  private double squaredDistance(int i, int j) {
    return gap(i, j, 0) * gap(i, j, 0) + gap(i, j, 1) * gap(i, j, 1) + gap(i, j, 2) * gap(i, j, 2);
  }

  private double gap(int i, int j, int axis) {
    return x[3 * i + axis] - x[3 * j + axis];
  }
}
