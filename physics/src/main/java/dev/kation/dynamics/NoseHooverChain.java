package dev.kation.dynamics;

/** After Martyna, Tuckerman, Tobias and Klein, Mol. Phys. 87, 1117 (1996). */
final class NoseHooverChain implements Bath {
  private static final double OUTER_WEIGHT = 1 / (2 - Math.cbrt(2));
  private static final double[] SUZUKI_YOSHIDA = {OUTER_WEIGHT, 1 - 2 * OUTER_WEIGHT, OUTER_WEIGHT};

  private final double substep;
  private final int substeps;
  private final int degreesOfFreedom;
  private final double[] masses;
  private final double[] velocities;
  private double kT;

  NoseHooverChain(Thermostat.NoseHoover thermostat, State state) {
    double dt = state.protocol.timestep();
    // A stiff chain needs a finer step than the atoms do.
    substeps = (int) Math.min(1000, Math.ceil(50 * dt / thermostat.tau()));
    substep = dt / 2 / substeps;
    kT = state.kT();
    degreesOfFreedom = state.degreesOfFreedom;
    masses = new double[thermostat.chainLength()];
    velocities = new double[masses.length];
    for (int link = 0; link < masses.length; link++) {
      masses[link] = targetEnergy(link) * thermostat.tau() * thermostat.tau();
    }
  }

  @Override
  public void around(State state, boolean after) {
    kT = state.kT();
    double twiceAtoms = 2 * state.energyOfMotion();
    double scale = 1;
    double gained = -kineticEnergy();
    for (int n = 0; n < substeps; n++) {
      for (double weight : SUZUKI_YOSHIDA) {
        double h = weight * substep;
        for (int link = masses.length - 1; link >= 0; link--) {
          kickLink(link, h / 2, twiceAtoms * scale * scale);
        }
        scale *= Math.exp(-h * velocities[0]);
        for (int link = 0; link < masses.length; link++) {
          gained += targetEnergy(link) * h * velocities[link];
          kickLink(link, h / 2, twiceAtoms * scale * scale);
        }
      }
    }
    state.scaleVelocities(scale);
    state.bathEnergy += gained + kineticEnergy();
  }

  @Override
  public void exchange(Variables variables) {
    variables.update("chain", velocities);
  }

  /** Drives a link by the excess energy of what it thermostats, under the next link's friction. */
  private void kickLink(int link, double h, double twiceAtoms) {
    double excess = (link == 0 ? twiceAtoms : twiceKinetic(link - 1)) - targetEnergy(link);
    double damping = link + 1 < masses.length ? Math.exp(-h / 2 * velocities[link + 1]) : 1;
    velocities[link] = (velocities[link] * damping + h * excess / masses[link]) * damping;
  }

  private double kineticEnergy() {
    double twice = 0;
    for (int link = 0; link < masses.length; link++) {
      twice += twiceKinetic(link);
    }
    return twice / 2;
  }

  private double twiceKinetic(int link) {
    return masses[link] * velocities[link] * velocities[link];
  }

  private double targetEnergy(int link) {
    return link == 0 ? degreesOfFreedom * kT : kT;
  }
}
