package dev.kation.dynamics;

import dev.kation.support.KationException;
import java.util.OptionalDouble;

/** What holds a simulation's temperature. Temperatures are in K and times in fs. */
public sealed interface Thermostat {
  /** Constant energy. */
  Thermostat NONE = new None();

  /** The temperature aimed at, if there is one. */
  OptionalDouble target();

  /** See {@link #NONE}. */
  record None() implements Thermostat {
    @Override
    public OptionalDouble target() {
      return OptionalDouble.empty();
    }
  }

  /**
   * Friction and noise on every coordinate.
   *
   * @param tau the inverse of the friction coefficient
   */
  record Langevin(double temperature, double tau) implements Thermostat {
    public static final double DEFAULT_TAU = 1000;

    public Langevin {
      Require.notNegative("temperature", temperature, "K");
      Require.positive("thermostat's time constant", tau, "fs");
    }

    @Override
    public OptionalDouble target() {
      return OptionalDouble.of(temperature);
    }
  }

  /**
   * A deterministic chain of thermostats on the total kinetic energy.
   *
   * @param tau the inverse of the chain's angular frequency
   */
  record NoseHoover(double temperature, double tau, int chainLength) implements Thermostat {
    public static final double DEFAULT_TAU = 100;
    public static final int DEFAULT_CHAIN_LENGTH = 3;

    public NoseHoover {
      Require.positive("temperature of a Nosé–Hoover chain", temperature, "K");
      Require.positive("thermostat's time constant", tau, "fs");
      if (chainLength < 1 || chainLength > 100) {
        throw new KationException(
            "A Nosé–Hoover chain cannot have " + chainLength + " links; use 1 to 100.");
      }
    }

    public NoseHoover(double temperature, double tau) {
      this(temperature, tau, DEFAULT_CHAIN_LENGTH);
    }

    @Override
    public OptionalDouble target() {
      return OptionalDouble.of(temperature);
    }
  }
}
