package dev.kation.descriptors.embeddings;

import dev.kation.model.Block;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;

/** The settings of an embedding. Each has them at their usual values as {@code DEFAULT}. */
public interface Embedder<D extends Per> extends Block {
  /** The equations, outside any block. */
  Embedding<D> compute(Neighbors near);

  default Embedding<D> apply(Neighbors near) {
    return (Embedding<D>) near.model().block(this, () -> compute(near));
  }
}
