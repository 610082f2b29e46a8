package dev.kation.model;

import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.structure.Species;
import java.util.List;

/** The atoms of some species. Work on them costs the others nothing. */
public final class Selected {
  private final ModelBuilder model;
  private final Index index;

  Selected(ModelBuilder model, List<Species> species) {
    this.model = model;
    index = Index.of(Domain.selected(model.numbersOf(species)), Index.Target.CENTER);
  }

  public Feature<Per.Selected> take(Feature<? extends Per.Atom> x) {
    return model.gather(x, index);
  }

  /** The feature on these atoms, and zero on the others. */
  public Feature<Per.Atom> place(Feature<? extends Per.Selected> x) {
    return model.segmentSum(x, index);
  }
}
