package dev.kation.analysis;

import dev.kation.structure.Selection;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Require;
import dev.kation.support.Units;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;

/** Ionic conductivity in S/m, from the displacement of charge. */
public final class Conductivity {
  /** One e²/(eV·Å·fs) in S/m. */
  private static final double SI = 1.602176634e-19 * 1e25;

  private record Ions(Sites sites, double charge) {}

  private Conductivity() {}

  /**
   * The collective conductivity, and that of Nernst and Einstein, for whom ions move independently.
   *
   * @param charges of each kind of ion, in e
   * @param temperature in K
   */
  public static Analysis of(Trajectory run, Map<Selection, Double> charges, double temperature) {
    double factor = SI / (6 * run.meanVolume() * thermalEnergy(temperature));
    List<Ions> kinds = ions(run.frames().first(), charges);
    int width = 3 * kinds.stream().mapToInt(kind -> kind.sites.count()).sum();
    Lags lags = run.lags();
    double[][] together;
    double[][] apart;
    try (Spool each = new Spool(width);
        Spool total = new Spool(3)) {
      Motion.follow(
          run,
          now -> {
            double[] row = new double[width];
            double[] sum = new double[3];
            int at = 0;
            for (Ions kind : kinds) {
              for (double displacement : kind.sites.average(now.displacements)) {
                sum[at % 3] += kind.charge * displacement;
                row[at++] = kind.charge * displacement;
              }
            }
            each.add(row);
            total.add(sum);
          });
      Correlations correlations = new Correlations(lags);
      together = correlations.squaredChanges(total, column -> 1);
      apart = correlations.squaredChanges(each, column -> 1);
    }
    String title = "Squared displacement of charge";
    String label = "Displacement (e²Å²)";
    Curve independent = lags.curve(title, "Nernst–Einstein", label, apart);
    return new Analysis(
        List.of(lags.curve(title, "collective", label, together), independent),
        List.of(
            Estimate.of(
                "Conductivity (collective)",
                Blocks.each(together, y -> factor * lags.slope(y)),
                "S/m"),
            Estimate.of(
                "Conductivity (Nernst–Einstein)",
                Blocks.each(apart, y -> factor * lags.slope(y)),
                "S/m")),
        Diffusion.doubts("the ions", independent));
  }

  static double thermalEnergy(double temperature) {
    return Units.BOLTZMANN * Require.positive("temperature", temperature, "K");
  }

  private static List<Ions> ions(Structure first, Map<Selection, Double> charges) {
    List<Ions> kinds = new ArrayList<>();
    charges.forEach(
        (selection, charge) -> kinds.add(new Ions(Sites.nonEmpty(selection, first), charge)));
    BitSet taken = new BitSet();
    double net = 0;
    double gross = 0;
    for (Ions kind : kinds) {
      for (int[] atoms : kind.sites.groups) {
        for (int atom : atoms) {
          if (taken.get(atom)) {
            throw new KationException(
                "Atom " + atom + " is in two kinds of ion; give each one charge.");
          }
          taken.set(atom);
        }
        net += kind.charge;
        gross += Math.abs(kind.charge);
      }
    }
    if (!(Math.abs(net) < 1e-3 * gross)) {
      throw new KationException(
          "The ions of %s have a net charge of %s, or none is charged; give the charge of every kind."
              .formatted(first.origin(), net));
    }
    return kinds;
  }
}
