package dev.kation.terms;

import dev.kation.graph.LongRange;
import dev.kation.lattice.Splitting;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.support.Units;

/**
 * ½ Σ q_i q_j f(r)/r over all pairs: directly in an open system, and as a lattice sum in a crystal
 * or a slab. A charged crystal has a uniform background.
 */
public record Coulomb(Damping damping, Splitting splitting) implements Block {
  public Coulomb() {
    this(Damping.NONE, Splitting.DEFAULT);
  }

  @Override
  public String name() {
    return "coulomb";
  }

  /** Each atom's half of its pairs' energies. */
  public Feature<Per.Atom> apply(Feature<Per.Atom> q) {
    ModelBuilder model = q.model();
    return model.block(
        this,
        () -> {
          Splitting used = damping.covering(splitting);
          Neighbors near = model.neighbors(used.cutoff());
          Feature<Per.Atom> close = near.sum(damping.nearPart(near, used).times(near.neighbor(q)));
          Feature<Per.Atom> smooth = model.feature(LongRange.potential(q.node(), used));
          return close
              .minus(q.times(ownSmoothPart(used)))
              .times(Units.COULOMB)
              .plus(smooth)
              .times(q)
              .div(2);
        });
  }

  /** q²/(2σ√π): the energy of a Gaussian charge with itself. */
  public static Feature<Per.Atom> selfEnergy(
      Feature<Per.Atom> q, Feature<? extends Per.Atom> widths) {
    return q.squared().div(widths).times(Units.COULOMB / (2 * Math.sqrt(Math.PI)));
  }

  /** erf(αr)/r at r = 0, which the smooth part includes. */
  static double ownSmoothPart(Splitting splitting) {
    return 2 * splitting.alpha() / Math.sqrt(Math.PI);
  }

  @Override
  public String toString() {
    return "accuracy " + splitting.accuracy();
  }
}
