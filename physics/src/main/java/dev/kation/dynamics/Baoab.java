package dev.kation.dynamics;

import dev.kation.support.Units;
import java.util.SplittableRandom;

/**
 * Langevin dynamics in the BAOAB splitting of Leimkuhler and Matthews, J. Chem. Phys. 138, 174102
 * (2013). The heat of each O step is booked to the bath, which gives the effective energy of Bussi
 * and Parrinello, Phys. Rev. E 75, 056707 (2007).
 */
final class Baoab implements Integrator {
  private final double dt;
  private final double damping;
  private final double[] noiseScale;
  private final Noise noise;

  Baoab(Thermostat.Langevin thermostat, double dt, long seed, State state) {
    this.dt = dt;
    damping = Math.exp(-dt / thermostat.tau());
    noise = new Noise(seed);
    double variance =
        -Math.expm1(-2 * dt / thermostat.tau()) * Units.BOLTZMANN * thermostat.temperature();
    noiseScale = new double[state.inertia.length];
    for (int i = 0; i < noiseScale.length; i++) {
      noiseScale[i] = Math.sqrt(variance / state.inertia[i]);
    }
  }

  @Override
  public void advance(State state) {
    state.kick(dt / 2);
    state.drift(dt / 2);
    exchangeHeat(state);
    state.drift(dt / 2);
    state.updateForces();
    state.kick(dt / 2);
  }

  private void exchangeHeat(State state) {
    SplittableRandom random = noise.atStep(state.step);
    double twiceHeat = 0;
    for (int i = 0; i < noiseScale.length; i++) {
      double before = state.velocities[i];
      double after = damping * before + noiseScale[i] * random.nextGaussian();
      twiceHeat += state.inertia[i] * (before * before - after * after);
      state.velocities[i] = after;
    }
    state.bathEnergy += twiceHeat / 2;
  }
}
