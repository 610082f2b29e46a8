package dev.kation.backend.simd.kernels;

import java.util.function.DoubleUnaryOperator;

/** Polynomials that stand in for smooth functions on [0, 1]. */
final class Series {
  private Series() {}

  /** The interpolant at Chebyshev's nodes, as coefficients of t = 2x − 1, lowest power first. */
  static double[] fit(DoubleUnaryOperator function, int terms) {
    double[] powers = new double[terms];
    double[] before = new double[terms + 1];
    double[] chebyshev = new double[terms + 1];
    chebyshev[0] = 1;
    for (int k = 0; k < terms; k++) {
      double weight = 0;
      for (int node = 0; node < terms; node++) {
        double angle = Math.PI * (node + 0.5) / terms;
        // k times the angle, reduced in integers, since its rounding error would grow with k.
        int steps = (k * (2 * node + 1) + 2 * terms) % (4 * terms) - 2 * terms;
        weight +=
            function.applyAsDouble((1 + Math.cos(angle)) / 2)
                * Math.cos(Math.PI * steps / (2 * terms));
      }
      double[] next = new double[terms + 1];
      for (int i = 0; i < terms; i++) {
        powers[i] += (k == 0 ? 1 : 2) * weight / terms * chebyshev[i];
        next[i + 1] = (k == 0 ? 1 : 2) * chebyshev[i];
        next[i] -= before[i];
      }
      before = chebyshev;
      chebyshev = next;
    }
    return powers;
  }
}
