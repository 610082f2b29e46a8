package dev.kation.descriptors.embeddings;

import dev.kation.descriptors.AngularBasis;
import dev.kation.descriptors.Switch;
import dev.kation.model.Feature;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.model.Triplets;
import dev.kation.structure.Species;
import dev.kation.support.Internal;
import java.util.ArrayList;
import java.util.List;

/**
 * The symmetry functions of Smith, Isayev and Roitberg, Chem. Sci. 8, 3192 (2017), Eqs. 3 and 4,
 * with the factors that their program adds. Lengths are in Å, and angles in radians.
 */
@Internal
public record AniTerms(
    double radialEta,
    double[] radialShifts,
    double angularEta,
    double[] angularShifts,
    double zeta,
    double[] angles) {

  /** Radial sums by species, and then angular ones by pair of species, in the model's order. */
  public Feature<Per.Atom> environment(Neighbors near, Neighbors nearer) {
    List<Species> species = near.model().species();
    List<Feature<Per.Atom>> parts = new ArrayList<>(List.of(near.sumBySpecies(radial(near))));
    for (int a = 0; a < species.size(); a++) {
      for (Species b : species.subList(a, species.size())) {
        Triplets triplets = nearer.triplets(species.get(a), b);
        parts.add(triplets.sum(angular(triplets)));
      }
    }
    return Feature.concat(parts);
  }

  Feature<Per.Edge> radial(Neighbors near) {
    return gaussians(near.distance(), radialShifts, radialEta)
        .times(Switch.DEFAULT.of("", near).div(4));
  }

  Feature<Per.Triplet> angular(Triplets triplets) {
    Feature<Per.Edge> r = triplets.edges().distance();
    Feature<Per.Triplet> switches = triplets.both(Switch.DEFAULT.of("", triplets.edges())).times(2);
    return gaussians(triplets.first(r).plus(triplets.second(r)).div(2), angularShifts, angularEta)
        .outer(AngularBasis.peaks(triplets, angles, zeta).times(switches));
  }

  private static <D extends Per> Feature<D> gaussians(Feature<D> r, double[] shifts, double eta) {
    return r.minus(r.everywhere(r.model().constant(shifts))).squared().times(-eta).exp();
  }
}
