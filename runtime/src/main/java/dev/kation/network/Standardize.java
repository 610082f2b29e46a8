package dev.kation.network;

import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Per;

/** Gives each column mean zero and variance one over the first training data. */
public record Standardize(String name) implements Block, Transform {
  public Standardize() {
    this("standardize");
  }

  @Override
  public <D extends Per> Feature<D> apply(Feature<D> x) {
    return x.model().block(this, () -> x.model().scaled(x, false, 0));
  }

  @Override
  public String toString() {
    return "";
  }
}
