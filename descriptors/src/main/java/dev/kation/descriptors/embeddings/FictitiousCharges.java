package dev.kation.descriptors.embeddings;

import dev.kation.descriptors.Switches;
import dev.kation.graph.LongRange;
import dev.kation.graph.Unary;
import dev.kation.lattice.Splitting;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.network.Activation;
import dev.kation.network.Layers;
import dev.kation.structure.Elements;
import dev.kation.support.Units;
import java.util.Collections;
import java.util.List;

/** CRATE's long-range resource, Eqs. A16 to A18, as a lattice sum where the cell is periodic. */
final class FictitiousCharges {
  /** In Å. Pauling's estimate of a van der Waals radius is so much more than the covalent one. */
  private static final double CONTACT = 0.8;

  /**
   * In Å: the damping is learned, so it is brought to an end over this much, short of the cutoff.
   */
  private static final double FADE = 1;

  private FictitiousCharges() {}

  /** Σ q_j erf(γ_i γ_ij r)/r over the other atoms, for each of so many sets of charges. */
  static Feature<Per.Atom> potentials(Feature<Per.Atom> species, int sets, Splitting splitting) {
    ModelBuilder model = species.model();
    List<Feature<Per.Atom>> learned =
        Layers.network("charges", species, List.of(2 * sets), 2 * sets, Activation.SWISH).split(2);
    Feature<Per.Atom> q = learned.get(0);
    double[] start =
        model.species().stream()
            .flatMap(own -> Collections.nCopies(sets, own).stream())
            .mapToDouble(
                own -> CONTACT + (own.atomicNumber() > 0 ? Elements.covalentRadius(own) : 1))
            .toArray();
    Feature<Per.Atom> variances = model.perSpecies(model.parameter("radii", start)).squared();

    Neighbors near = model.neighbors(splitting.cutoff());
    Feature<Per.Edge> r = near.distance();
    Feature<Per.Edge> gamma =
        near.center(learned.get(1).map(Unary.SOFTPLUS))
            .div(near.center(variances).plus(near.neighbor(variances)).sqrt());
    Feature<Per.Edge> damped =
        r.times(gamma)
            .map(Unary.ERFC)
            .times(Switches.quintic(r.minus(near.cutoff() - FADE).div(FADE)));
    Feature<Per.Atom> close =
        near.sum(
            r.times(splitting.alpha())
                .map(Unary.ERFC)
                .minus(damped)
                .div(r)
                .times(near.neighbor(q)));
    Feature<Per.Atom> smooth =
        Feature.concat(
            q.split(sets).stream()
                .map(set -> model.<Per.Atom>feature(LongRange.potential(set.node(), splitting)))
                .toList());
    return smooth
        .div(Units.COULOMB)
        .minus(q.times(2 * splitting.alpha() / Math.sqrt(Math.PI)))
        .plus(close);
  }
}
