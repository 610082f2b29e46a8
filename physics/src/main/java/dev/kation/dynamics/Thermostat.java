package dev.kation.dynamics;

import dev.kation.support.KationException;
import dev.kation.support.Require;
import java.util.OptionalDouble;

/** What holds a simulation's temperature. Temperatures are in K and times in fs. */
public sealed interface Thermostat {
  /** Constant energy. */
  static Thermostat none() {
    return new None();
  }

  /** The temperature aimed at, if there is one. */
  default OptionalDouble target() {
    return this instanceof Coupled bath
        ? OptionalDouble.of(bath.temperature())
        : OptionalDouble.empty();
  }

  /** See {@link #none}. */
  record None() implements Thermostat {}

  /** Any thermostat but {@link #none}. */
  sealed interface Coupled extends Thermostat {
    double temperature();

    double tau();
  }

  /**
   * Friction and noise on every coordinate.
   *
   * @param tau the inverse of the friction coefficient
   */
  record Langevin(double temperature, double tau) implements Coupled {
    public static final double DEFAULT_TAU = 1000;

    public Langevin {
      Require.notNegative("temperature", temperature, "K");
      Require.positive("thermostat's time constant", tau, "fs");
    }
  }

  /**
   * Stochastic rescaling of all velocities by one factor.
   *
   * @param tau the time in which the kinetic energy relaxes
   */
  record Bussi(double temperature, double tau) implements Coupled {
    public static final double DEFAULT_TAU = 100;

    public Bussi {
      Require.notNegative("temperature", temperature, "K");
      Require.positive("thermostat's time constant", tau, "fs");
    }
  }

  /**
   * A deterministic chain of thermostats on the total kinetic energy.
   *
   * @param tau the inverse of the chain's angular frequency
   */
  record NoseHoover(double temperature, double tau, int chainLength) implements Coupled {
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
  }

  /**
   * The adaptive quantum thermal bath: friction, and noise with the spectrum of quantum
   * oscillators.
   *
   * @param tau the inverse of the friction coefficient
   * @param cutoff the highest wavenumber of the noise in cm⁻¹, which must lie above all vibrations
   * @param adaptive whether the noise is adapted, to undo the leakage of zero-point energy
   */
  record Quantum(double temperature, double tau, double cutoff, boolean adaptive)
      implements Coupled {
    public static final double DEFAULT_TAU = 100;
    public static final double DEFAULT_CUTOFF = 6000;

    public Quantum {
      Require.positive("temperature of a quantum bath", temperature, "K");
      Require.positive("thermostat's time constant", tau, "fs");
      Require.positive("quantum bath's cutoff", cutoff, "cm⁻¹");
    }

    public Quantum(double temperature, double tau) {
      this(temperature, tau, DEFAULT_CUTOFF, true);
    }
  }
}
