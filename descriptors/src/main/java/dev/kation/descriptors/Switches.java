package dev.kation.descriptors;

import dev.kation.graph.Unary;
import dev.kation.model.Feature;
import dev.kation.model.Per;

/** Functions that fall smoothly from one at x = 0 to zero at x = 1, and stay there beyond. */
public final class Switches {
  private Switches() {}

  /** ½ (1 + cos πx), whose first derivative vanishes at both ends. */
  public static <D extends Per> Feature<D> cosine(Feature<D> x) {
    return x.atLeast(0).atMost(1).times(Math.PI).map(Unary.COS).plus(1).div(2);
  }

  /** The quintic whose first two derivatives vanish at both ends. */
  public static <D extends Per> Feature<D> quintic(Feature<D> x) {
    // In powers of 1 − x it loses no digits near the cutoff, where most edges are.
    Feature<D> u = x.atLeast(0).atMost(1).subtractedFrom(1);
    return u.pow(3).times(u.times(u.times(6).minus(15)).plus(10));
  }
}
