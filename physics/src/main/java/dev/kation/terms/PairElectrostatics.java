package dev.kation.terms;

import dev.kation.electrons.ElectronPairs;
import dev.kation.graph.LongRange;
import dev.kation.lattice.Splitting;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;

/**
 * The long-range energy of cores and electron pairs as Gaussian charges, with the self-energy
 * (eMLP, Eqs. 8 and 9).
 *
 * @param gamma in 1/Å
 * @param accuracy of the lattice sum
 */
public record PairElectrostatics(double gamma, double accuracy) implements Block {
  public static final PairElectrostatics DEFAULT = new PairElectrostatics(0.3928, 1e-7);

  @Override
  public String name() {
    return "pairElectrostatics";
  }

  public static Feature<Per.Atom> charges(ModelBuilder model) {
    return model.perSpecies(ElectronPairs::charge);
  }

  /** Ewald's splitting at α = γ leaves nothing for the edges. */
  public Feature<Per.Atom> apply(ModelBuilder model) {
    return model.block(
        this,
        () -> {
          Splitting splitting =
              new Splitting(
                  accuracy, Math.sqrt(-Math.log(accuracy)) / gamma, Splitting.Method.AUTO);
          Feature<Per.Atom> q = charges(model);
          return q.times(model.<Per.Atom>feature(LongRange.potential(q.node(), splitting))).div(2);
        });
  }

  @Override
  public String toString() {
    return "γ = " + gamma + " per Å";
  }
}
