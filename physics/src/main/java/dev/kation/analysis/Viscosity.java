package dev.kation.analysis;

import dev.kation.data.Labels;
import dev.kation.structure.Voigt;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import dev.kation.support.Units;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Shear viscosity in mPa·s, by Green and Kubo's integral over the pressure tensor. With its
 * diagonal there are five independent shears in place of three (Daivis and Evans, J. Chem. Phys.
 * 100, 541).
 */
public final class Viscosity implements AutoCloseable {
  /** One eV·fs/Å³ in mPa·s. */
  private static final double SI = 1e-3 / Units.GIGAPASCAL;

  private final Spool shears;
  private final int width;
  private int samples;

  /** Starts a series of pressures, which are {@link #add added} in order. */
  @Internal
  public Viscosity(boolean withDiagonal) {
    width = withDiagonal ? 5 : 3;
    shears = new Spool(width);
  }

  /** From frames with velocities and a stress, at a temperature in K. */
  public static Analysis of(Trajectory run, double temperature) {
    try (Viscosity series = new Viscosity(true)) {
      Motion.follow(run, now -> series.add(pressure(now)));
      return series.integrate(run.lags(), run.meanVolume(), temperature);
    }
  }

  /** Takes xx yy zz yz xz xy in eV/Å³, with the kinetic part; or the last three alone. */
  @Internal
  public void add(double[] p) {
    shears.add(
        width == 3
            ? p
            : new double[] {
              p[3], p[4], p[5], (p[0] - p[1]) / 2, (p[0] + p[1] - 2 * p[2]) / Math.sqrt(12)
            });
    samples++;
  }

  /** Times are in fs, the volume in Å³ and the temperature in K. Errors name the source. */
  @Internal
  public Analysis result(
      double spacing,
      double volume,
      double temperature,
      int blocks,
      OptionalDouble longestLag,
      String source) {
    if (!(volume > 0)) {
      throw new KationException(
          "The volume of " + source + " is " + volume + "; give one above zero.");
    }
    return integrate(Lags.of(samples, spacing, blocks, longestLag, source), volume, temperature);
  }

  private Analysis integrate(Lags lags, double volume, double temperature) {
    double[][] products = new Correlations(lags).products(shears, column -> 1.0 / width);
    double factor = SI * volume / Conductivity.thermalEnergy(temperature);
    double[][] running = Blocks.map(Blocks.scaled(products, factor), lags::integral);
    double toMegapascals = Math.pow(1e3 / Units.GIGAPASCAL, 2);
    Curve correlation =
        lags.curve(
            "Shear stress autocorrelation", "", "C (MPa²)", Blocks.scaled(products, toMegapascals));
    Estimate viscosity = Estimate.of("Viscosity", Blocks.each(running, lags::plateau), "mPa·s");
    String note =
        !Lags.isResolved(correlation)
            ? "The pressures are too far apart to follow their correlation; record them more often."
            : viscosity.error() > 0.3 * Math.abs(viscosity.value())
                ? "The integral is mostly noise; run longer, or end it where it levels off (the longest lag)."
                : null;
    return new Analysis(
        List.of(lags.curve("Green–Kubo viscosity", "", "η (mPa·s)", running), correlation),
        List.of(viscosity),
        note == null ? List.of() : List.of(note));
  }

  private static double[] pressure(Motion now) {
    double[] stress =
        Labels.find(now.frame, "stress")
            .orElseThrow(
                () ->
                    new KationException(
                        now.frame.origin()
                            + " has no stress; run with reportPressure (--report-pressure), or analyse a log of pressures."));
    double[] v = now.velocities();
    double[] masses = now.frame.masses();
    double perVolume = Units.AMU_ANGSTROM2_PER_FS2 / now.frame.cell().volume();
    return Arrays.stream(Voigt.amongNine())
        .mapToDouble(
            k -> {
              double flux = 0;
              for (int atom = 0; atom < masses.length; atom++) {
                flux += masses[atom] * v[3 * atom + k / 3] * v[3 * atom + k % 3];
              }
              return perVolume * flux - stress[k];
            })
        .toArray();
  }

  @Override
  @Internal
  public void close() {
    shears.close();
  }
}
