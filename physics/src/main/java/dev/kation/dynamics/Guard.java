package dev.kation.dynamics;

import dev.kation.support.Units;
import dev.kation.support.Vectors;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;

/** Stops a run that has blown up, before it fills a disk with nonsense. */
final class Guard {
  private static final String NOT_FINITE = "the force on %s is not finite";

  /** No integrator resolves a longer move in one step, in Å. */
  private static final double LONGEST_MOVE = 1;

  /** Over about this distance in Å, the forces of a strained start turn into heat. */
  private static final double RELAXATION_LENGTH = 0.25;

  /** In K: about what the zero-point motion of hydrogen adds under a quantum bath. */
  private static final double ZERO_POINT = 1200;

  private final double timestep;
  private final double maxTemperature;

  /** Takes the starting state, with its forces. */
  Guard(State start) {
    timestep = start.protocol.timestep() / start.protocol.substeps();
    maxTemperature = start.protocol.maxTemperature().orElseGet(() -> defaultLimit(start));
  }

  /** Ten times the intended temperature, plus what a small or strained system may rightly reach. */
  private static double defaultLimit(State start) {
    double least = start.protocol.thermostat() instanceof Thermostat.Quantum ? ZERO_POINT : 300;
    double intended =
        Math.max(least, Math.max(start.temperature(), start.protocol.highestTemperature()));
    double strain = 0;
    for (int atom = 0; atom < start.coordinates / 3; atom++) {
      strain += RELAXATION_LENGTH * Math.sqrt(squaredForce(start, atom));
    }
    return 10 * intended + (60 * intended + 2 * strain / Units.BOLTZMANN) / start.degreesOfFreedom;
  }

  /** A force that is not finite has made a velocity so too, except at the start. */
  void check(State state) {
    double maxSquaredSpeed = LONGEST_MOVE * LONGEST_MOVE / (timestep * timestep);
    double twiceKinetic = 0;
    boolean sound = Double.isFinite(state.potentialEnergy());
    for (int atom = 0; atom < state.coordinates / 3; atom++) {
      double squaredSpeed = Vectors.squaredLength(state.velocities, 3 * atom);
      twiceKinetic += state.inertia[3 * atom] * squaredSpeed;
      sound &= squaredSpeed <= maxSquaredSpeed;
      sound &= state.step > 0 || Double.isFinite(squaredForce(state, atom));
    }
    if (!sound || twiceKinetic > maxTemperature * state.degreesOfFreedom * Units.BOLTZMANN) {
      throw diagnose(state);
    }
  }

  /** For a substep, whose atoms must not reach the neighbour search with a NaN. */
  static void requireFinite(State state) {
    if (!Vectors.allFinite(state.velocities)) {
      throw failure(state, largest(state, atom -> squaredForce(state, atom)), NOT_FINITE, 0);
    }
  }

  private UnstableDynamicsException diagnose(State state) {
    int pushed = largest(state, atom -> squaredForce(state, atom));
    if (!Double.isFinite(squaredForce(state, pushed))) {
      return failure(state, pushed, NOT_FINITE, 0);
    }
    if (!Double.isFinite(state.potentialEnergy())) {
      return failure(state, pushed, "the energy is not finite; %s feels the largest force", 0);
    }
    int fastest = largest(state, atom -> Vectors.squaredLength(state.velocities, 3 * atom));
    double move = timestep * Vectors.length(state.velocities, 3 * fastest);
    if (!(move <= LONGEST_MOVE)) {
      return failure(state, fastest, "%s moves %.3g Å in one step", move);
    }
    int hottest =
        largest(state, i -> state.inertia[3 * i] * Vectors.squaredLength(state.velocities, 3 * i));
    return failure(
        state, hottest, "%s is the hottest, and the temperature is %.0f K", state.temperature());
  }

  private static double squaredForce(State state, int atom) {
    return state.forces.stream()
        .mapToDouble(level -> Vectors.squaredLength(level.values, 3 * atom))
        .sum();
  }

  private static UnstableDynamicsException failure(
      State state, int atom, String symptom, double value) {
    String message =
        "The dynamics became unstable at step %s: %s. Shorten the time step, check the starting"
            + " structure, or train the model on frames like this one.";
    return new UnstableDynamicsException(
        message.formatted(
            state.step(), String.format(Locale.ROOT, symptom, state.describeAtom(atom), value)),
        state.step(),
        atom);
  }

  /** The first atom with the largest measure; NaN counts as largest. */
  private static int largest(State state, IntToDoubleFunction measure) {
    int best = 0;
    for (int atom = 1; atom < state.coordinates / 3; atom++) {
      if (Double.compare(measure.applyAsDouble(atom), measure.applyAsDouble(best)) > 0) {
        best = atom;
      }
    }
    return best;
  }
}
