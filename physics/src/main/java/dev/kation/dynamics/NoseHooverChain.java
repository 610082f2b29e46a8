package dev.kation.dynamics;

import dev.kation.support.Units;

/**
 * Velocity Verlet between two half steps of a Nosé–Hoover chain, after Martyna, Tuckerman, Tobias
 * and Klein, Mol. Phys. 87, 1117 (1996).
 */
final class NoseHooverChain implements Integrator {
  private static final double OUTER_WEIGHT = 1 / (2 - Math.cbrt(2));
  private static final double[] SUZUKI_YOSHIDA = {OUTER_WEIGHT, 1 - 2 * OUTER_WEIGHT, OUTER_WEIGHT};

  private final Integrator verlet;
  private final double substep;
  private final int substeps;
  private final double kT;
  private final int degreesOfFreedom;
  private final double[] masses;
  private final double[] positions;
  private final double[] velocities;

  NoseHooverChain(Thermostat.NoseHoover thermostat, double dt, State state) {
    verlet = Integrator.velocityVerlet(dt);
    // A stiff chain needs a finer step than the atoms do.
    substeps = (int) Math.min(1000, Math.ceil(50 * dt / thermostat.tau()));
    substep = dt / 2 / substeps;
    kT = Units.BOLTZMANN * thermostat.temperature();
    degreesOfFreedom = state.degreesOfFreedom;
    masses = new double[thermostat.chainLength()];
    positions = new double[masses.length];
    velocities = new double[masses.length];
    for (int link = 0; link < masses.length; link++) {
      masses[link] = targetEnergy(link) * thermostat.tau() * thermostat.tau();
    }
  }

  @Override
  public void advance(State state) {
    halfStep(state);
    verlet.advance(state);
    halfStep(state);
    state.bathEnergy = 0;
    for (int link = 0; link < masses.length; link++) {
      state.bathEnergy += twiceKinetic(link) / 2 + targetEnergy(link) * positions[link];
    }
  }

  private void halfStep(State state) {
    double twiceAtoms = 2 * state.kineticEnergy();
    double scale = 1;
    for (int n = 0; n < substeps; n++) {
      for (double weight : SUZUKI_YOSHIDA) {
        double h = weight * substep;
        for (int link = masses.length - 1; link >= 0; link--) {
          kickLink(link, h / 2, twiceAtoms * scale * scale);
        }
        scale *= Math.exp(-h * velocities[0]);
        for (int link = 0; link < masses.length; link++) {
          positions[link] += h * velocities[link];
          kickLink(link, h / 2, twiceAtoms * scale * scale);
        }
      }
    }
    state.scaleVelocities(scale);
  }

  /** Drives a link by the excess energy of what it thermostats, under the next link's friction. */
  private void kickLink(int link, double h, double twiceAtoms) {
    double excess = (link == 0 ? twiceAtoms : twiceKinetic(link - 1)) - targetEnergy(link);
    double damping = link + 1 < masses.length ? Math.exp(-h / 2 * velocities[link + 1]) : 1;
    velocities[link] = (velocities[link] * damping + h * excess / masses[link]) * damping;
  }

  private double twiceKinetic(int link) {
    return masses[link] * velocities[link] * velocities[link];
  }

  private double targetEnergy(int link) {
    return link == 0 ? degreesOfFreedom * kT : kT;
  }
}
