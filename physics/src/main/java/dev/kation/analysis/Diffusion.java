package dev.kation.analysis;

import dev.kation.structure.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Self-diffusion coefficients, in m²/s. */
public final class Diffusion {
  /** One Å²/fs in m²/s. */
  static final double SI = 1e-5;

  private Diffusion() {}

  /**
   * By Einstein's relation from the mean-squared displacement and, if the frames have velocities
   * and are close enough, by Green and Kubo's from their autocorrelation (NeuralIL's Eqs. 15–16).
   */
  public static Analysis of(Trajectory run, Selection selection) {
    Sites sites = Sites.nonEmpty(selection, run.frames().first());
    Lags lags = run.lags();
    Correlations correlations = new Correlations(lags);
    boolean hasVelocities = Motion.hasVelocities(run);
    try (Spool paths = new Spool(3 * sites.count());
        Spool speeds = new Spool(3 * sites.count())) {
      Motion.follow(
          run,
          now -> {
            paths.add(sites.average(now.displacements));
            if (hasVelocities) {
              speeds.add(sites.average(now.velocities()));
            }
          });
      double share = 1.0 / sites.count();
      Analysis einstein =
          einstein(selection.label(), lags, correlations.squaredChanges(paths, c -> share));
      return hasVelocities
          ? einstein.plus(
              greenKubo(selection.label(), lags, correlations.products(speeds, c -> share / 3)))
          : einstein;
    }
  }

  private static Analysis einstein(String name, Lags lags, double[][] squares) {
    Curve curve = lags.curve("Mean-squared displacement", name, "MSD (Å²)", squares);
    double[] coefficients = Blocks.each(squares, msd -> SI * lags.slope(msd) / 6);
    return new Analysis(
        List.of(curve),
        List.of(Estimate.of("Diffusion of " + name + " (Einstein)", coefficients, "m²/s")),
        doubts(name, curve));
  }

  /** A note, unless the squared displacement grows about linearly where it is fitted. */
  static List<String> doubts(String name, Curve squares) {
    int last = squares.x().length - 1;
    int middle = squares.x().length / 2;
    double power =
        Math.log(squares.y()[last] / squares.y()[middle]) / Math.log((double) last / middle);
    return Math.abs(power - 1) < 0.15
        ? List.of()
        : List.of(
            String.format(
                Locale.ROOT,
                "The squared displacement of %s grows as t^%.2f, so it is not yet diffusive; run longer.",
                name,
                power));
  }

  private static Analysis greenKubo(String name, Lags lags, double[][] products) {
    List<Curve> curves = new ArrayList<>();
    curves.add(
        lags.curve(
            "Velocity autocorrelation", name, "VACF (Å²/ps²)", Blocks.scaled(products, 1e6)));
    if (!Lags.isResolved(curves.get(0))) {
      String note = "The frames are too far apart for the Green–Kubo integral of " + name + ".";
      return new Analysis(curves, List.of(), List.of(note));
    }
    double[][] running = Blocks.map(Blocks.scaled(products, SI), lags::integral);
    curves.add(
        lags.curve("Green–Kubo integral", name, "D (10⁻⁹ m²/s)", Blocks.scaled(running, 1e9)));
    double[] coefficients = Blocks.each(running, lags::plateau);
    return new Analysis(
        curves,
        List.of(Estimate.of("Diffusion of " + name + " (Green–Kubo)", coefficients, "m²/s")));
  }
}
