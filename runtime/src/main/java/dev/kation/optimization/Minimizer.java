package dev.kation.optimization;

import dev.kation.support.Internal;

/**
 * Walks downhill on coordinates that come in threes, such as positions in Å with forces in eV/Å.
 */
public abstract sealed class Minimizer permits Lbfgs, Fire {
  /** The algorithms. */
  public enum Method {
    /** Quasi-Newton: few steps on a smooth surface. */
    LBFGS,
    /** Damped dynamics, which uses the forces alone. */
    FIRE
  }

  final Objective objective;
  final double longestMove;
  final double[] x;
  final double[] forces;
  double value;

  Minimizer(Objective objective, double[] start, double longestMove) {
    this.objective = objective;
    this.longestMove = longestMove;
    x = start.clone();
    forces = new double[x.length];
    value = objective.evaluate(x, forces);
  }

  /** No three coordinates move farther than {@code longestMove} in one step. */
  @Internal
  public static Minimizer of(
      Method method, Objective objective, double[] start, double longestMove) {
    return method == Method.FIRE
        ? new Fire(objective, start, longestMove)
        : new Lbfgs(objective, start, longestMove);
  }

  /** The objective's last evaluation is always at the coordinates that result. */
  public abstract void step();

  /** Steps until every force is below the tolerance, and says whether that was reached. */
  public boolean minimize(double tolerance, int mostSteps) {
    for (int n = 0; n < mostSteps && largestForce() > tolerance; n++) {
      step();
    }
    return largestForce() <= tolerance;
  }

  public double[] coordinates() {
    return x.clone();
  }

  public double value() {
    return value;
  }

  public double largestForce() {
    return longest(forces);
  }

  /** The greatest length among vectors laid end to end; NaN if any is. */
  public static double longest(double[] vectors) {
    double most = 0;
    for (int i = 0; i < vectors.length; i += 3) {
      double x = vectors[i];
      double y = vectors[i + 1];
      double z = vectors[i + 2];
      most = Math.max(most, x * x + y * y + z * z);
    }
    return Math.sqrt(most);
  }

  static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  static void add(double[] to, double factor, double[] values) {
    for (int i = 0; i < to.length; i++) {
      to[i] += factor * values[i];
    }
  }
}
