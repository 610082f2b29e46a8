package dev.kation.terms;

import dev.kation.descriptors.Switches;
import dev.kation.graph.GraphException;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.structure.Elements;
import dev.kation.structure.Species;
import dev.kation.support.Units;
import java.util.Arrays;
import java.util.List;

/**
 * The screened nuclear repulsion of Ziegler, Biersack and Littmark, which keeps atoms from fusing
 * where a network has seen no data. It acts in full up to half of its range, and fades out over the
 * other half.
 *
 * @param range as a multiple of the sum of a pair's covalent radii; never beyond the cutoff
 * @param trainable whether the screening function's constants are trained, from their published
 *     values
 */
public record Zbl(double range, boolean trainable) implements Block {
  /** Just short of vibrating bonds: a network learns those worse with a steep core under them. */
  public static final double DEFAULT_RANGE = 0.85;

  private static final double[] WEIGHTS = {0.18175, 0.50986, 0.28022, 0.02817};
  private static final double[] DECAYS = {3.19980, 0.94229, 0.40290, 0.20162};

  /** In Å. */
  private static final double SCREENING_LENGTH = 0.46850;

  private static final double SCREENING_EXPONENT = 0.23;

  public Zbl() {
    this(DEFAULT_RANGE, false);
  }

  @Override
  public String name() {
    return "zbl";
  }

  /** Each atom's half of its pairs' energies. */
  public Feature<Per.Atom> apply(Neighbors near) {
    return near.model()
        .block(
            this,
            () -> {
              Neighbors close = closePairs(near);
              return close.sum(pairEnergy(close)).div(2);
            });
  }

  /** Few of the given edges are within range, so the term works on a list of its own. */
  private Neighbors closePairs(Neighbors near) {
    List<Species> species = near.model().species();
    if (!(range > 0) || species.stream().anyMatch(s -> s.kind() != Species.Kind.ELEMENT)) {
      throw new GraphException("the range must be positive, and every species an element");
    }
    return near.model()
        .neighbors(species.stream().mapToDouble(s -> reach(s, s, near)).max().orElseThrow());
  }

  private Feature<Per.Edge> pairEnergy(Neighbors near) {
    ModelBuilder model = near.model();
    Feature<Per.Edge> r = near.distance();
    Feature<Per.Global> powers =
        model
            .constant(
                model.species().stream().mapToDouble(s -> Math.log(s.atomicNumber())).toArray())
            .times(positive(model, "exponent", SCREENING_EXPONENT))
            .exp()
            .div(positive(model, "length", SCREENING_LENGTH));
    Feature<Per.Global> ones = powers.pow(0);
    Feature<Per.Edge> scaled = r.times(near.perPair(powers.outer(ones).plus(ones.outer(powers))));
    Feature<Per.Global> weights = positive(model, "weights", WEIGHTS);
    Feature<Per.Edge> screened =
        scaled
            .times(positive(model, "decays", DECAYS))
            .unaryMinus()
            .exp()
            .times(weights.div(weights.sumColumns()));
    Feature<Per.Edge> charges =
        near.perPair((a, b) -> Units.COULOMB * a.atomicNumber() * b.atomicNumber());
    Feature<Per.Edge> fading = r.times(near.perPair((a, b) -> 2 / reach(a, b, near))).minus(1);
    return charges
        .times(screened.sumColumns())
        .times(r.reciprocal())
        .times(Switches.quintic(fading));
  }

  private double reach(Species a, Species b, Neighbors near) {
    double bond = Elements.covalentRadius(a) + Elements.covalentRadius(b);
    return Math.min(range * bond, near.cutoff());
  }

  /** Trained as logarithms, so that the core stays repulsive. */
  private Feature<Per.Global> positive(ModelBuilder model, String name, double... values) {
    return trainable
        ? model.parameter(name, Arrays.stream(values).map(Math::log).toArray()).exp()
        : model.constant(values);
  }

  @Override
  public String toString() {
    return "range " + range + " × covalent radii";
  }
}
