package dev.kation.network;

import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import dev.kation.support.KationException;

/**
 * Standardises the columns and removes their correlations over the first training data. A trained
 * model folds it into the dense layer that follows, so it costs nothing in dynamics.
 *
 * @param floor added to each eigenvalue of the correlation matrix, so that directions in which the
 *     data hardly vary are not blown up
 */
public record Whiten(String name, double floor) implements Block, Transform {
  public static final double DEFAULT_FLOOR = 0.1;

  public Whiten {
    if (!(floor > 0)) {
      throw new KationException("The floor of '" + name + "' is " + floor + "; make it positive.");
    }
  }

  public Whiten() {
    this("whiten", DEFAULT_FLOOR);
  }

  @Override
  public <D extends Per> Feature<D> apply(Feature<D> x) {
    return x.model().block(this, () -> x.model().scaled(x, true, floor));
  }

  @Override
  public String toString() {
    return "floor " + floor;
  }
}
