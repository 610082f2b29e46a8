package dev.kation.terms;

import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.support.Units;

/**
 * The damped van der Waals potential of optimised quantum Drude oscillators (Khabibrakhmanov,
 * Fedorov and Tkatchenko, JCTC 19, 7895, 2023). The work is in atomic units.
 */
public record DrudeOscillators(boolean exchange) implements Block {
  private static final double FINE_STRUCTURE = 7.2973525693e-3;

  @Override
  public String name() {
    return "drudeOscillators";
  }

  /** Takes each atom's volume over the free atom's, which scales α once and C₆ twice. */
  public Feature<Per.Atom> apply(Neighbors near, Feature<? extends Per.Atom> volumes) {
    return near.model()
        .block(this, () -> PairTerms.faded(near, pair(near, volumes).times(Units.HARTREE)));
  }

  private Feature<Per.Edge> pair(Neighbors near, Feature<? extends Per.Atom> volumes) {
    Feature<Per.Atom> free = ElementTable.read("free-atoms.txt", near.model());
    Feature<Per.Atom> ownAlpha = free.get(0).times(volumes);
    Feature<Per.Edge> alpha = near.center(ownAlpha).plus(near.neighbor(ownAlpha)).div(2);
    // London's rule, with 4 C₆ / 3α² as each atom's frequency; that does not change with volume.
    Feature<Per.Atom> period = free.get(0).squared().div(free.get(1));
    Feature<Per.Edge> c6 =
        near.center(ownAlpha)
            .times(near.neighbor(ownAlpha))
            .times(2)
            .div(near.center(period).plus(near.neighbor(period)));
    Feature<Per.Edge> contact = alpha.times(128 / Math.pow(FINE_STRUCTURE, 4.0 / 3)).pow(1.0 / 7);
    Feature<Per.Edge> muOmega = massTimesFrequency(contact);
    Feature<Per.Edge> r = near.distance().div(Units.BOHR);
    Feature<Per.Edge> z = muOmega.times(r.squared()).div(2);
    Feature<Per.Edge> zAtContact = muOmega.times(contact.squared()).div(2);

    // C₈/C₆ = 5/μω and C₁₀/C₆ = 245/8(μω)², so each term is C₆/r⁶ times a power of 1/2z.
    double[] ratios = {1, 5.0 / 2, 245.0 / 32};
    Feature<Per.Edge> series = r.times(0);
    Feature<Per.Edge> pull = series;
    for (int k = 0; k < ratios.length; k++) {
      series = series.plus(damping(z, 3 + k).times(z.pow(-k)).times(ratios[k]));
      pull = pull.plus(pull(zAtContact, 3 + k).times(zAtContact.pow(-k)).times(ratios[k]));
    }
    Feature<Per.Edge> dispersion = series.times(c6).times(r.pow(-6)).unaryMinus();
    if (!exchange) {
      return dispersion;
    }
    Feature<Per.Edge> amplitude = pull.div(pull(zAtContact, 3)).div(2);
    Feature<Per.Edge> squaredCharge = muOmega.times(c6).div(alpha).times(4.0 / 3);
    return dispersion.plus(amplitude.times(squaredCharge).times(z.unaryMinus().exp()).div(r));
  }

  /** The root of the paper's Eq. S33, by the rational approximation that FeNNol gives. */
  private static Feature<Per.Edge> massTimesFrequency(Feature<Per.Edge> x) {
    Feature<Per.Edge> above =
        x.pow(4)
            .times(-7.21940151e-7)
            .plus(x.squared().times(1.27066988e-3))
            .minus(x.times(3.76191669e-2))
            .plus(0.483053463);
    return above.div(
        x.squared().times(2.37410890e-2).minus(x.times(3.16915319e-2)).plus(3.84212120e-2));
  }

  /** 1 − e^(−z) Σ z^k / k! up to k = m. */
  private static Feature<Per.Edge> damping(Feature<Per.Edge> z, int m) {
    Feature<Per.Edge> sum = z.pow(0);
    for (int k = m; k > 0; k--) {
      sum = sum.times(z).div(k).plus(1);
    }
    return sum.times(z.unaryMinus().exp()).subtractedFrom(1);
  }

  /** 2m f − r f′: the attraction of a damped term in 1/r^2m, relative to its size. */
  private static Feature<Per.Edge> pull(Feature<Per.Edge> z, int m) {
    Feature<Per.Edge> lastTerm = damping(z, m - 1).minus(damping(z, m));
    return damping(z, m).times(2 * m).minus(lastTerm.times(z).times(2));
  }

  @Override
  public String toString() {
    return exchange ? "dispersion and exchange" : "dispersion";
  }
}
