package dev.kation.network;

import dev.kation.model.Feature;
import dev.kation.model.Per;
import dev.kation.model.Selected;
import java.util.Arrays;
import java.util.List;

/** The layers that networks are made of. Each declares its parameters under the given name. */
public final class Layers {
  private static final double VARIANCE_FLOOR = 1e-6;

  private Layers() {}

  /** x · W. Weights start with variance 1 / inputs. */
  public static <D extends Per> Feature<D> linear(String name, Feature<D> x, int width) {
    return x.dense(matrix(name, x, width, 1));
  }

  /** x · W + b. Biases start at zero. */
  public static <D extends Per> Feature<D> dense(String name, Feature<D> x, int width) {
    return dense(name, x, width, 1);
  }

  static <D extends Per> Feature<D> dense(String name, Feature<D> x, int width, double gain) {
    Feature<D> product = x.dense(matrix(name, x, width, gain));
    return product.plus(product.everywhere(x.model().parameter(name + ".bias", new double[width])));
  }

  /** Dense layers {@code NAME.layerK}, with the activation between them. */
  public static <D extends Per> Feature<D> network(
      String name, Feature<D> input, List<Integer> hidden, int outputs, Transform activation) {
    Feature<D> x = input;
    for (int k = 0; k < hidden.size(); k++) {
      x = activation.apply(dense(name + ".layer" + k, x, hidden.get(k)));
    }
    return dense(name + ".layer" + hidden.size(), x, outputs);
  }

  /** x · W with a matrix {@code NAME.SYMBOL} for each species, whose start is scaled by a gain. */
  public static Feature<Per.Atom> bySpecies(
      String name, Feature<Per.Atom> x, int width, double gain) {
    return x.model().species().stream()
        .map(
            species -> {
              Selected own = x.model().atomsOf(List.of(species));
              return own.place(own.take(x).dense(matrix(name + "." + species, x, width, gain)));
            })
        .reduce(Feature::plus)
        .orElseThrow();
  }

  private static Feature<Per.Global> matrix(String name, Feature<?> x, int width, double gain) {
    return x.model().weights(name + ".weights", x.width(), width, gain / Math.sqrt(x.width()));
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
