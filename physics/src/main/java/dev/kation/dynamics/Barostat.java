package dev.kation.dynamics;

import dev.kation.support.Require;

/**
 * What holds a simulation's pressure.
 *
 * @param pressure in eV/Å³
 * @param tau in fs; sets the piston's mass and its friction
 */
public record Barostat(double pressure, double tau, CellMotion motion) {
  public static final double DEFAULT_TAU = 1000;

  public Barostat {
    Require.finite("pressure", pressure, "eV/Å³");
    Require.positive("barostat's time constant", tau, "fs");
  }
}
