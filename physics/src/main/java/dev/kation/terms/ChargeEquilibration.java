package dev.kation.terms;

import dev.kation.graph.LongRange;
import dev.kation.graph.Unary;
import dev.kation.lattice.Splitting;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.structure.Elements;
import dev.kation.support.Units;
import java.util.Arrays;

/**
 * The Gaussian charges that minimise Σ (χ q + ½ J q²) plus their electrostatic energy, and sum to
 * the structure's total charge (NeuralIL's Eqs. 13–14). χ is in volts, and J in volts per charge.
 */
public record ChargeEquilibration(String name, Splitting splitting) implements Block {
  private static final double STARTING_HARDNESS = 5;

  public ChargeEquilibration() {
    this("chargeEquilibration", Splitting.DEFAULT);
  }

  /** NeuralIL's widths. */
  public static Feature<Per.Atom> covalentRadii(ModelBuilder model) {
    return model.perSpecies(Elements::covalentRadius);
  }

  /** With a trained hardness per species, and covalent radii as widths. */
  public Feature<Per.Atom> apply(Feature<Per.Atom> electronegativity) {
    return apply(electronegativity, null, covalentRadii(electronegativity.model()));
  }

  /** A null hardness is trained per species, and stays positive. */
  public Feature<Per.Atom> apply(
      Feature<Per.Atom> electronegativity,
      Feature<? extends Per.Atom> hardness,
      Feature<? extends Per.Atom> widths) {
    ModelBuilder model = electronegativity.model();
    return model.block(
        this,
        () -> {
          Damping damping = Damping.gaussian(widths);
          Splitting used = damping.covering(splitting);
          Neighbors near = model.neighbors(used.cutoff());
          Feature<Per.Atom> own = Coulomb.selfEnergy(electronegativity.pow(0), widths).times(2);
          Feature<Per.Atom> diagonal =
              own.minus(Units.COULOMB * Coulomb.ownSmoothPart(used))
                  .plus(hardness == null ? trainedHardness(model) : hardness);
          return model.feature(
              LongRange.solve(
                  damping.nearPart(near, used).times(Units.COULOMB).node(),
                  diagonal.node(),
                  electronegativity.unaryMinus().node(),
                  Charges.total(model).node(),
                  used));
        });
  }

  private static Feature<Per.Atom> trainedHardness(ModelBuilder model) {
    double[] start = new double[model.species().size()];
    Arrays.fill(start, STARTING_HARDNESS);
    return model.perSpecies(model.parameter("hardness", start).map(Unary.SOFTPLUS));
  }

  @Override
  public String toString() {
    return "accuracy " + splitting.accuracy();
  }
}
