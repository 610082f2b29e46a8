package dev.kation.optimization;

/** A function to minimise. */
@FunctionalInterface
public interface Objective {
  /** Returns its value, and fills in the negative gradient. */
  double evaluate(double[] x, double[] forces);
}
