package dev.kation.terms;

import dev.kation.graph.Unary;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;

/** Ways to meet the total charge that need no solve. */
public final class Charges {
  private Charges() {}

  /** Spreads what the charges lack of the total over the atoms, in proportion to softplus(share). */
  public static Feature<Per.Atom> corrected(Feature<Per.Atom> raw, Feature<? extends Per.Atom> share) {
    ModelBuilder model = raw.model();
    Feature<Per.Atom> weights = raw.pow(0).times(share).map(Unary.SOFTPLUS);
    Feature<Per.Frame> missing = model.totalCharge().minus(model.sumOverAtoms(raw));
    return raw.plus(weights.times(model.perAtom(missing.div(model.sumOverAtoms(weights)))));
  }

  /** Σ q r in e·Å, from the positions as given. */
  public static Feature<Per.Frame> dipole(Feature<Per.Atom> q) {
    return q.model().sumOverAtoms(q.times(q.model().positions()));
  }
}
