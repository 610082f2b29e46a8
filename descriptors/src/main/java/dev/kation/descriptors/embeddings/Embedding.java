package dev.kation.descriptors.embeddings;

import dev.kation.descriptors.e3.Equivariant;
import dev.kation.graph.GraphException;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import dev.kation.network.Activation;
import dev.kation.network.Layers;
import java.util.List;
import java.util.stream.IntStream;

/** An embedding's invariant features, which is what networks read, with what else it has made. */
public final class Embedding<D extends Per> extends Feature<D> {
  private final List<Feature<D>> layers;
  private final Equivariant<D> tensors;

  /** Takes the features after each layer; the last are its own. */
  public Embedding(List<Feature<D>> layers, Equivariant<D> tensors) {
    super(last(layers));
    this.layers = List.copyOf(layers);
    this.tensors = tensors;
  }

  public Embedding(List<Feature<D>> layers) {
    this(layers, Equivariant.zero());
  }

  public List<Feature<D>> layers() {
    return layers;
  }

  /** Zero, unless the embedding is equivariant. */
  public Equivariant<D> tensors() {
    return tensors;
  }

  /** The sum of a linear readout of each layer, with hidden layers on the last, as in MACE. */
  public Feature<D> readOut(String name, List<Integer> hidden) {
    return model()
        .block(
            Block.named(name),
            () ->
                IntStream.range(0, layers.size() - 1)
                    .mapToObj(k -> Layers.linear("layer" + k, layers.get(k), 1))
                    .reduce(
                        Layers.network("last", this, hidden, 1, Activation.SWISH), Feature::plus));
  }

  private static <D extends Per> Feature<D> last(List<Feature<D>> layers) {
    if (layers.isEmpty()) {
      throw new GraphException("there are no layers; give one or more");
    }
    return layers.get(layers.size() - 1);
  }
}
