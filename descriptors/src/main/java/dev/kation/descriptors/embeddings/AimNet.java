package dev.kation.descriptors.embeddings;

import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.model.Triplets;
import dev.kation.network.Activation;
import dev.kation.network.Layers;
import java.util.List;

/**
 * The atoms-in-molecules network (Zubatyuk et al., Sci. Adv. 5, eaav6490): ANI's terms, weighted by
 * feature vectors of the neighbours that each pass updates.
 *
 * @param features the size of an atom's feature vector
 * @param pairFeatures the size of that of a triplet's two neighbours
 * @param hidden of each of its networks
 */
public record AimNet(
    String name,
    int width,
    int passes,
    int features,
    int pairFeatures,
    List<Integer> hidden,
    Activation activation,
    Ani terms)
    implements Embedder<Per.Atom> {
  public static final AimNet DEFAULT =
      new AimNet(
          "aimNet",
          64,
          3,
          8,
          4,
          List.of(32),
          Activation.SWISH,
          new Ani("ani", 3.5, 16, 16, 4, 8, 4, 32));

  @Override
  public Embedding<Per.Atom> compute(Neighbors near) {
    ModelBuilder model = near.model();
    Neighbors nearer = model.neighbors(terms.angularCutoff());
    Triplets triplets = nearer.triplets();
    Feature<Per.Edge> radial = terms.terms(near).radial(near);
    Feature<Per.Triplet> angular = terms.terms(near).angular(triplets);
    Feature<Per.Atom> vectors =
        model.perSpecies(model.weights("species.random", model.species().size(), features, 1));
    for (int k = 0; ; k++) {
      Feature<Per.Edge> ends = nearer.neighbor(vectors);
      Feature<Per.Triplet> both =
          triplets.both(ends).beside(triplets.first(ends).plus(triplets.second(ends)));
      Feature<Per.Triplet> pair =
          Layers.network("pair" + k, both, hidden, pairFeatures, activation);
      Feature<Per.Atom> sums =
          near.sum(near.neighbor(vectors).outer(radial)).beside(triplets.sum(pair.outer(angular)));
      Feature<Per.Atom> field = Layers.network("field" + k, sums, hidden, width, activation);
      if (k >= passes - 1) {
        return new Embedding<>(
            List.of(Layers.network("interaction", field, hidden, width, activation)));
      }
      vectors = vectors.plus(Layers.network("update" + k, field, hidden, features, activation));
    }
  }

  @Override
  public String toString() {
    return passes + " passes, width " + width;
  }
}
