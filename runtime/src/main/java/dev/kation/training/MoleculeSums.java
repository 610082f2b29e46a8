package dev.kation.training;

import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Node;
import dev.kation.graph.Ops;
import dev.kation.model.Potential;
import dev.kation.support.KationException;
import java.util.Comparator;
import java.util.function.UnaryOperator;

/** Net forces on molecules, in which the large and noisy forces within them cancel. */
final class MoleculeSums {
  static final String LABEL = "molecule_forces";

  private MoleculeSums() {}

  /** For each atom, the sum over its molecule, as far as the model's edges reach within that. */
  static UnaryOperator<Node> within(Potential model) {
    Domain inner =
        Node.sorted(model.roots()).stream()
            .map(Node::domain)
            .filter(domain -> domain.kind() == Domain.Kind.EDGE && domain.needsMolecules())
            .max(Comparator.comparingDouble(Domain::cutoff))
            .map(domain -> Domain.edges(domain.cutoff()).filtered(Domain.Ends.IN_ONE_MOLECULE))
            .orElseThrow(
                () ->
                    new KationException(
                        "The loss on '%s' needs a model that tells molecules apart;"
                                .formatted(LABEL)
                            + " use withinMolecules() in it, or a loss on forces."));
    Index neighbor = Index.of(inner, Index.Target.NEIGHBOR);
    Index center = Index.of(inner, Index.Target.CENTER);
    return perAtom -> Ops.add(perAtom, Ops.segmentSum(Ops.gather(perAtom, neighbor), center));
  }
}
