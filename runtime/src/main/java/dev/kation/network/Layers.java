package dev.kation.network;

import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;
import java.util.Arrays;

/** The layers that networks are made of. Each declares its parameters under the given name. */
public final class Layers {
  private static final double VARIANCE_FLOOR = 1e-6;

  private Layers() {}

  /** x · W + b. Weights start with variance 1 / inputs, and biases at zero. */
  public static <D extends Per> Feature<D> dense(String name, Feature<D> x, int width) {
    ModelBuilder model = x.model();
    Feature<D> product =
        x.dense(model.weights(name + ".weights", x.width(), width, 1 / Math.sqrt(x.width())));
    return product.plus(product.everywhere(model.parameter(name + ".bias", new double[width])));
  }

  /** Gives each row mean zero and variance one, then a trained scale and shift per column. */
  public static <D extends Per> Feature<D> layerNorm(String name, Feature<D> x) {
    double[] ones = new double[x.width()];
    Arrays.fill(ones, 1);
    Feature<D> centered = x.minus(x.meanColumns());
    Feature<D> deviation = centered.squared().meanColumns().plus(VARIANCE_FLOOR).sqrt();
    return centered
        .times(deviation.reciprocal())
        .times(x.everywhere(x.model().parameter(name + ".scale", ones)))
        .plus(x.everywhere(x.model().parameter(name + ".shift", new double[x.width()])));
  }
}
