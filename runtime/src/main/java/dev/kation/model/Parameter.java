package dev.kation.model;

import dev.kation.support.Internal;
import java.util.Random;

/**
 * Named numbers of a model.
 *
 * @param name the path of its block, a slash, and its own name
 * @param columns the width of its rows, if it is a matrix
 * @param values not copied, so leave them unchanged
 * @param spread of the normal noise that a seed adds to the values; zero once they are trained
 */
public record Parameter(String name, Role role, int columns, double[] values, double spread) {
  /** What training does with a parameter. */
  public enum Role {
    /** Trained, and decayed by default: matrices and embeddings. */
    WEIGHT,
    /** Trained, and not decayed by default: biases, scales and physical constants. */
    COEFFICIENT,
    /** Measured on the training data once, and never trained. */
    STATISTIC
  }

  /** Whether this is the named parameter, or lies in the named block. */
  @Internal
  public boolean belongsTo(String path) {
    return name.equals(path) || name.startsWith(path + "/");
  }

  Parameter withValues(double[] newValues) {
    return new Parameter(name, role, columns, newValues.clone(), 0);
  }

  /** Seeded by name too, so that adding a block leaves the others' weights as they were. */
  double[] drawn(long seed) {
    double[] drawn = values.clone();
    Random random = new Random(seed * 0x9E3779B97F4A7C15L + name.hashCode() * 0xC2B2AE3D27D4EB4FL);
    for (int i = 0; spread > 0 && i < drawn.length; i++) {
      drawn[i] += spread * random.nextGaussian();
    }
    return drawn;
  }
}
