package dev.kation.optimization;

import dev.kation.support.Internal;

/** A function to minimise. */
@FunctionalInterface
@Internal
public interface Objective {
  /** Returns its value, and fills in the negative gradient. */
  double evaluate(double[] x, double[] forces);
}
