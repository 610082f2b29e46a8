package dev.kation.dynamics;

import dev.kation.structure.ForceField;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.List;

/** Molecular dynamics of one structure. {@link Recorder} runs it with output to disk. */
public final class Simulation {
  private final Protocol protocol;
  private final State state;
  private final Integrator integrator;
  private final Guard guard;

  /** Sets the velocities and evaluates the first forces. */
  public Simulation(Structure start, ForceField forceField, Protocol protocol) {
    if (start.size() == 0) {
      throw new KationException("There are no atoms in " + start.origin() + "; give some.");
    }
    this.protocol = protocol;
    int degreesOfFreedom = 3 * start.size() - (protocol.fixesCentreOfMass(start.size()) ? 3 : 0);
    state = new State(start, forceField, protocol.timestep(), degreesOfFreedom);
    Velocities.initialize(state, start, protocol);
    state.updateForces();
    integrator = Integrator.of(protocol, state);
    guard = new Guard(protocol, state);
  }

  public Protocol protocol() {
    return protocol;
  }

  public State state() {
    return state;
  }

  /**
   * Advances until the state's step is {@code lastStep}; a later call goes on from there.
   * Interrupting the thread ends the run after the step under way. The result then answers the
   * interruption and the thread's flag is cleared, so that the caller can still write files.
   *
   * @return whether {@code lastStep} was reached
   * @throws UnstableDynamicsException if a force is not finite, or atoms run away
   */
  public boolean runTo(long lastStep, List<? extends Observer> observers) {
    Require.notNegative("length of the run", (double) lastStep, "steps");
    Observer[] all = observers.toArray(Observer[]::new);
    while (true) {
      guard.check(state);
      for (Observer observer : all) {
        observer.observe(state);
      }
      if (Thread.interrupted() || state.step >= lastStep) {
        return state.step >= lastStep;
      }
      state.step++;
      integrator.advance(state);
    }
  }
}
