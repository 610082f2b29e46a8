package dev.kation.network;

import dev.kation.model.Feature;
import dev.kation.model.Per;

/** A function from one feature to another with the same rows. */
public interface Transform {
  <D extends Per> Feature<D> apply(Feature<D> x);

  /**
   * Lets Kotlin write {@code readout(x)}. It is a member because Kotlin 2.3 crashes on a script's
   * property that is called through an imported extension.
   */
  default <D extends Per> Feature<D> invoke(Feature<D> x) {
    return apply(x);
  }
}
