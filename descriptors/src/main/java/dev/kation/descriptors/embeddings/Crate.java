package dev.kation.descriptors.embeddings;

import dev.kation.descriptors.AngularBasis;
import dev.kation.descriptors.RadialBasis;
import dev.kation.descriptors.SpeciesEncoding;
import dev.kation.descriptors.Switch;
import dev.kation.lattice.Splitting;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.network.Activation;
import java.util.List;

/**
 * FeNNol's embedding of configurable resources (its Appendix A). Each layer gathers what it is told
 * to, and mixes that into the atoms' features.
 *
 * @param retained the size of r, Eq. A1
 * @param sent the size of s, Eq. A2
 * @param hidden of the network that mixes the resources
 * @param keys the d of Eq. A4
 * @param summation of the long-range resource
 */
public record Crate(
    String name,
    List<Layer> layers,
    int width,
    int retained,
    int sent,
    List<Integer> hidden,
    int keys,
    Activation activation,
    SpeciesEncoding encoding,
    RadialBasis basis,
    Switch envelope,
    Angular angular,
    Tensors tensors,
    int longRangeCharges,
    Splitting summation)
    implements Embedder<Per.Atom> {
  public static final Crate DEFAULT =
      new Crate(
          "crate",
          List.of(Layer.DEFAULT, Layer.DEFAULT),
          128,
          32,
          16,
          List.of(),
          1,
          Activation.SWISH,
          SpeciesEncoding.DEFAULT,
          new RadialBasis(RadialBasis.Kind.BESSEL, 10),
          new Switch(Switch.Kind.POLYNOMIAL, 3, false),
          Angular.DEFAULT,
          Tensors.DEFAULT,
          8,
          Splitting.DEFAULT);

  /** What a layer can gather. */
  public enum Resource {
    RADIAL,
    ANGULAR,
    EQUIVARIANT,
    LONG_RANGE
  }

  /** What an atom learns of its neighbours, once they have more to say than their species. */
  public enum Exchange {
    /** Their features, so that each layer sees one cutoff farther. */
    MESSAGES,
    /** Their species, as a key to its own query. It stays local. */
    KEY_QUERY,
    /** That, and features that each directed edge keeps. It stays local. */
    EDGES
  }

  /** One interaction. */
  public record Layer(List<Resource> resources, Exchange exchange) {
    public static final Layer DEFAULT =
        new Layer(List.of(Resource.RADIAL, Resource.ANGULAR), Exchange.MESSAGES);
  }

  /**
   * The angular resource, Eqs. A8 and A9.
   *
   * @param cutoff in Å; no longer than the edges' is used
   * @param aroundHydrogen whether hydrogen atoms have it too
   */
  public record Angular(
      int channels,
      double cutoff,
      boolean aroundHydrogen,
      AngularBasis angles,
      RadialBasis basis,
      Switch envelope) {
    public static final Angular DEFAULT =
        new Angular(
            16,
            3.5,
            true,
            AngularBasis.DEFAULT,
            new RadialBasis(RadialBasis.Kind.GAUSSIAN, 8),
            new Switch(Switch.Kind.POLYNOMIAL, 10, false));
  }

  /** The equivariant resource, Eqs. A10 to A15, with so many products in each layer. */
  public record Tensors(int channels, int lMax, int products, boolean keepsParity) {
    public static final Tensors DEFAULT = new Tensors(16, 2, 1, true);
  }

  @Override
  public Embedding<Per.Atom> compute(Neighbors near) {
    return new CratePass(this, near).run();
  }

  @Override
  public String toString() {
    return layers.size() + " layers of " + width;
  }
}
