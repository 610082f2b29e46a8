package dev.kation.optimization;

import static dev.kation.support.Vectors.longest;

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
  @Internal
  public abstract void step();

  @Internal
  public double[] coordinates() {
    return x.clone();
  }

  @Internal
  public double value() {
    return value;
  }

  @Internal
  public double largestForce() {
    return longest(forces);
  }

  static void add(double[] to, double factor, double[] values) {
    for (int i = 0; i < to.length; i++) {
      to[i] += factor * values[i];
    }
  }
}
