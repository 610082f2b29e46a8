package dev.kation.terms;

import dev.kation.descriptors.Chebyshev;
import dev.kation.graph.Unary;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.model.Triplets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;

/** Energies of the bonds among some edges, whose cutoff must exceed the longest bond. */
public final class BondedTerms {
  /** In Å²: an arm that lies this close to the axis, or is the axis, defines no torsion. */
  private static final double LEAST_LEVER = 1e-6;

  /** A bond from one end of a torsion's axis, less its part along the axis. */
  private record Arm(
      Feature<Per.Edge> direction, Feature<Per.Edge> tip, Feature<Per.Edge> exists) {}

  private BondedTerms() {}

  /** ½ k (r − r₀)². */
  public static Feature<Per.Atom> bonds(
      Neighbors near, Feature<? extends Per.Edge> stiffness, Feature<? extends Per.Edge> length) {
    return near.sum(near.distance().minus(length).squared().times(stiffness).times(isBond(near)))
        .div(4);
  }

  /** ½ k (θ − θ₀)², with θ₀ in degrees and k in eV per square radian. */
  public static Feature<Per.Atom> angles(
      Neighbors near,
      Feature<? extends Per.Triplet> stiffness,
      Feature<? extends Per.Triplet> degrees) {
    Triplets triplets = near.triplets();
    Feature<Per.Triplet> bend =
        triplets.cosine().map(Unary.ACOS).minus(degrees.times(Math.PI / 180));
    return triplets.sum(bend.squared().times(stiffness).times(triplets.both(isBond(near)))).div(2);
  }

  /**
   * Σ c_n cos nφ from n = 0, over every chain of three bonds; φ is zero when cis.
   *
   * @param coefficients gives the c_n of a middle bond from {@code kinds} of the two outer atoms
   * @param valence the most bonds that an atom may have
   */
  public static Feature<Per.Atom> torsions(
      Neighbors near,
      Feature<? extends Per.Atom> kinds,
      BinaryOperator<Feature<Per.Edge>> coefficients,
      int valence) {
    Feature<Per.Atom> slots =
        near.perBond(Feature.concat(List.of(near.vector(), near.neighbor(kinds))), valence);
    List<Arm> lastArms = arms(near, near.neighbor(slots), valence);
    Feature<Per.Edge> sum = near.distance().times(0);
    for (Arm first : arms(near, near.center(slots), valence)) {
      for (Arm last : lastArms) {
        Feature<Per.Edge> c = coefficients.apply(first.tip, last.tip);
        Feature<Per.Edge> cosines =
            Chebyshev.basis(first.direction.times(last.direction).sumColumns(), c.width());
        sum = sum.plus(cosines.times(c).sumColumns().times(first.exists).times(last.exists));
      }
    }
    return near.sum(sum.times(isBond(near))).div(2);
  }

  private static List<Arm> arms(Neighbors near, Feature<Per.Edge> slots, int valence) {
    ModelBuilder model = near.model();
    int width = slots.width() / valence;
    List<Arm> arms = new ArrayList<>();
    for (int at = 0; at < slots.width(); at += width) {
      Feature<Per.Edge> bond = slots.slice(at, at + 3);
      Feature<Per.Edge> lever =
          bond.minus(near.direction().times(bond.times(near.direction()).sumColumns()));
      Feature<Per.Edge> squared = lever.squared().sumColumns();
      arms.add(
          new Arm(
              lever.times(squared.atLeast(LEAST_LEVER).sqrt().reciprocal()),
              slots.slice(at + 3, at + width),
              squared.minus(LEAST_LEVER).ifPositive(model.constant(1), model.constant(0))));
    }
    return arms;
  }

  private static Feature<Per.Edge> isBond(Neighbors near) {
    return near.bySeparation(near.model().constant(0, 1, 0, 0));
  }
}
