package dev.kation.descriptors;

import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;

/** A trained vector for each species. */
public record SpeciesEmbedding(String name, int size) implements Block {
  public SpeciesEmbedding(int size) {
    this("speciesEmbedding", size);
  }

  public Feature<Per.Atom> apply(ModelBuilder model) {
    return model.block(
        this, () -> model.perSpecies(model.weights("table", model.species().size(), size, 1)));
  }

  @Override
  public String toString() {
    return "size " + size;
  }
}
