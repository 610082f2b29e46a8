package dev.kation.graph;

import dev.kation.support.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Specialises a graph to systems that lack some species, whose sums are then known zeros. */
@Internal
public final class AbsentSpecies {
  private AbsentSpecies() {}

  public static List<Node> dropped(List<Node> roots, Set<Integer> present) {
    return Simplifier.transform(
        roots, node -> node.op() == Op.SEGMENT_SUM ? sum(node, present) : node);
  }

  private static Node sum(Node node, Set<Integer> present) {
    Index index = node.index();
    if (!index.from().occursAmong(present)) {
      return Ops.filled(node.domain(), node.width(), 0);
    }
    if (index.bin() != Index.Bin.NEIGHBOR_SPECIES) {
      return node;
    }
    double[] mask = new double[node.width()];
    Arrays.setAll(mask, k -> present.contains(k / node.input(0).width()) ? 1 : 0);
    return Ops.multiply(node, Ops.constant(mask));
  }
}
