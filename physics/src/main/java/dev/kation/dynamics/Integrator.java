package dev.kation.dynamics;

/**
 * Advances a state by one time step. The state's forces belong to its positions before and after,
 * and {@link State#bathEnergy} accounts for every change of energy that the integrator intends.
 */
@FunctionalInterface
interface Integrator {
  void advance(State state);

  /** Swope et al., J. Chem. Phys. 76, 637 (1982). */
  static Integrator velocityVerlet(double dt) {
    return state -> {
      state.kick(dt / 2);
      state.drift(dt);
      state.updateForces();
      state.kick(dt / 2);
    };
  }

  static Integrator of(Protocol protocol, State state) {
    if (protocol.thermostat() instanceof Thermostat.Langevin langevin) {
      return new Baoab(langevin, protocol.timestep(), protocol.seed(), state);
    }
    if (protocol.thermostat() instanceof Thermostat.NoseHoover chain) {
      return new NoseHooverChain(chain, protocol.timestep(), state);
    }
    return velocityVerlet(protocol.timestep());
  }
}
