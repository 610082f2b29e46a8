package dev.kation.descriptors.e3;

import dev.kation.graph.Terms;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import java.util.List;

/** Outputs in x, y and z, each a trained combination of the channels of one irrep. */
public final class Cartesian {
  /** The axes of the components of degree one. */
  private static final int[] AXES = {1, 2, 0};

  private Cartesian() {}

  public static <D extends Per> Feature<D> vector(String name, Equivariant<D> x) {
    return combined(name, x, Irrep.VECTOR).pick(2, 0, 1);
  }

  /** Symmetric, as nine numbers by rows. */
  public static <D extends Per> Feature<D> tracelessTensor(String name, Equivariant<D> x) {
    Terms.Builder terms = new Terms.Builder();
    ClebschGordan.of(1, 1, 2)
        .forEach(t -> terms.add(3 * AXES[t.a()] + AXES[t.b()], t.out(), t.factor()));
    return combined(name, x, Irrep.TRACELESS_TENSOR).linear(9, terms.build());
  }

  private static <D extends Per> Feature<D> combined(String name, Equivariant<D> x, Irrep irrep) {
    return x.get(irrep)
        .model()
        .block(Block.named(name), () -> x.only(List.of(irrep)).mixAlike("channels", 1).get(irrep));
  }
}
