package dev.kation.descriptors.embeddings;

import dev.kation.descriptors.RadialBasis;
import dev.kation.descriptors.SpeciesEncoding;
import dev.kation.descriptors.Switch;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.network.Activation;
import dev.kation.network.Layers;
import java.util.List;

/**
 * T-NFF's embedding (Ruza et al., J. Chem. Phys. 153, 164501, Fig. 2): the sum of one {@link
 * SchNet} within molecules and one between them, which start from the same features.
 *
 * @param innerCutoff within molecules, in Å, which it should span; at most the edges' is used
 */
public record DualConvolution(
    String name,
    int width,
    int innerLayers,
    int outerLayers,
    double innerCutoff,
    List<Integer> filterHidden,
    RadialBasis basis)
    implements Embedder<Per.Atom> {
  public static final DualConvolution DEFAULT =
      new DualConvolution(
          "dualConvolution",
          16,
          1,
          2,
          9,
          List.of(),
          new RadialBasis(RadialBasis.Kind.FOURIER, 12, 1.5, false));

  @Override
  public Embedding<Per.Atom> compute(Neighbors near) {
    Feature<Per.Atom> start = Layers.linear("start", near.model().oneHot(), width);
    Neighbors inner = near.withinMolecules().within(Math.min(innerCutoff, near.cutoff()));
    return new Embedding<>(
        List.of(
            stack("inner", innerLayers, inner, start)
                .plus(stack("outer", outerLayers, near.betweenMolecules(), start))));
  }

  private Feature<Per.Atom> stack(
      String part, int layers, Neighbors edges, Feature<Per.Atom> start) {
    SchNet settings =
        new SchNet(
            part,
            width,
            layers,
            filterHidden,
            Activation.SHIFTED_SOFTPLUS,
            SpeciesEncoding.DEFAULT,
            basis,
            Switch.DEFAULT);
    return edges.model().block(Block.named(part), () -> settings.interact(edges, start));
  }

  @Override
  public String toString() {
    return "%s layers within molecules and %s between, of %s"
        .formatted(innerLayers, outerLayers, width);
  }
}
