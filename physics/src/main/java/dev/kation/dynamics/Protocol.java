package dev.kation.dynamics;

import java.util.OptionalDouble;

/**
 * How to integrate. Times are in fs and temperatures in K.
 *
 * @param initialTemperature draws the velocities at this temperature; without it they are the
 *     structure's own, or else drawn at the thermostat's temperature, or else zero
 * @param maxTemperature stops the run when exceeded; without it the limit follows from the start
 * @param externalForces whether the forces change the total momentum, as a trap's do; the motion of
 *     the centre of mass then counts as heat
 */
public record Protocol(
    double timestep,
    Thermostat thermostat,
    long seed,
    OptionalDouble initialTemperature,
    OptionalDouble maxTemperature,
    boolean externalForces) {

  public Protocol {
    Require.positive("time step", timestep, "fs");
    initialTemperature.ifPresent(t -> Require.notNegative("temperature", t, "K"));
    maxTemperature.ifPresent(t -> Require.positive("highest temperature", t, "K"));
  }

  public Protocol(double timestep, Thermostat thermostat) {
    this(timestep, thermostat, 0, OptionalDouble.empty(), OptionalDouble.empty(), false);
  }

  public Protocol withSeed(long value) {
    return new Protocol(
        timestep, thermostat, value, initialTemperature, maxTemperature, externalForces);
  }

  public Protocol withInitialTemperature(double value) {
    return new Protocol(
        timestep, thermostat, seed, OptionalDouble.of(value), maxTemperature, externalForces);
  }

  public Protocol withMaxTemperature(double value) {
    return new Protocol(
        timestep, thermostat, seed, initialTemperature, OptionalDouble.of(value), externalForces);
  }

  public Protocol withExternalForces() {
    return new Protocol(timestep, thermostat, seed, initialTemperature, maxTemperature, true);
  }

  /** Whether the centre of mass of so many atoms stays at rest, which removes three degrees. */
  boolean fixesCentreOfMass(int atoms) {
    return atoms > 1 && !externalForces && !(thermostat instanceof Thermostat.Langevin);
  }
}
