package dev.kation.descriptors;

import static dev.kation.support.Vectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.special.BesselJ;

/** The radial functions of the second-generation spherical Bessel descriptors, on the unit ball. */
final class BesselFunctions {
  private BesselFunctions() {}

  /** g_0l to g_(count−1)l: NeuralIL's Eq. 4, made orthonormal. */
  static List<DoubleUnaryOperator> radial(int l, int count) {
    double[] roots = roots(l, count + 1);
    // In the orthonormal basis √2 j_l(u_k x) / j_(l+1)(u_k), Gram–Schmidt is plain vector algebra.
    List<double[]> orthonormal = new ArrayList<>();
    for (int n = 0; n < count; n++) {
      double[] f = new double[count + 1];
      f[n] = roots[n + 1];
      f[n + 1] = -roots[n];
      for (double[] g : orthonormal) {
        double overlap = dot(f, g);
        Arrays.setAll(f, k -> f[k] - overlap * g[k]);
      }
      double norm = Math.sqrt(dot(f, f));
      orthonormal.add(Arrays.stream(f).map(c -> c / norm).toArray());
    }
    return orthonormal.stream().map(g -> series(l, roots, g)).toList();
  }

  private static DoubleUnaryOperator series(int l, double[] roots, double[] coefficients) {
    double[] weights = new double[roots.length];
    Arrays.setAll(weights, k -> coefficients[k] * Math.sqrt(2) / spherical(l + 1, roots[k]));
    return x -> {
      double sum = 0;
      for (int k = 0; k < roots.length; k++) {
        sum += weights[k] == 0 ? 0 : weights[k] * spherical(l, roots[k] * x);
      }
      return sum;
    };
  }

  /** The first positive roots of j_l. They lie beyond l, and at least π apart. */
  private static double[] roots(int l, int count) {
    double[] roots = new double[count];
    BrentSolver solver = new BrentSolver(1e-15, 1e-15, 0);
    int found = 0;
    for (int x = l + 1; found < count; x++) {
      if (spherical(l, x) * spherical(l, x + 1) < 0) {
        roots[found++] = solver.solve(200, u -> spherical(l, u), x, x + 1);
      }
    }
    return roots;
  }

  private static double spherical(int l, double x) {
    return Math.sqrt(Math.PI / (2 * x)) * BesselJ.value(l + 0.5, x);
  }
}
