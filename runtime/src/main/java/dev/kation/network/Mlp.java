package dev.kation.network;

import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Dense layers with an activation, and a linear layer after them.
 *
 * @param layerNorm whether the hidden layers after the first are normalised, as in NeuralIL
 */
public record Mlp(
    String name, List<Integer> hidden, Activation activation, boolean layerNorm, int outputs)
    implements Block, Transform {

  public Mlp {
    hidden = List.copyOf(hidden);
  }

  /** A Swish network with one output. */
  public static Mlp of(int... hidden) {
    return new Mlp("mlp", Arrays.stream(hidden).boxed().toList(), Activation.SWISH, false, 1);
  }

  public Mlp named(String newName) {
    return new Mlp(newName, hidden, activation, layerNorm, outputs);
  }

  public Mlp withActivation(Activation function) {
    return new Mlp(name, hidden, function, layerNorm, outputs);
  }

  public Mlp withLayerNorm() {
    return new Mlp(name, hidden, activation, true, outputs);
  }

  public Mlp withOutputs(int width) {
    return new Mlp(name, hidden, activation, layerNorm, width);
  }

  @Override
  public <D extends Per> Feature<D> apply(Feature<D> input) {
    return input.model().block(this, () -> layers(input));
  }

  private <D extends Per> Feature<D> layers(Feature<D> input) {
    Feature<D> x = input;
    for (int k = 0; k < hidden.size(); k++) {
      x = Layers.dense("layer" + k, x, hidden.get(k));
      x = activation.apply(layerNorm && k > 0 ? Layers.layerNorm("norm" + k, x) : x);
    }
    return Layers.dense("output", x, outputs);
  }

  @Override
  public String toString() {
    return "hidden %s, %s%s"
        .formatted(
            hidden, activation.name().toLowerCase(Locale.ROOT), layerNorm ? ", LayerNorm" : "");
  }
}
