package dev.kation.dynamics;

import dev.kation.support.Units;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;

/** Starting velocities, in Å/fs. */
final class Velocities {
  private Velocities() {}

  /** Sets the state's velocities as its protocol asks. */
  static void initialize(State state) {
    Protocol protocol = state.protocol;
    Optional<double[]> given =
        protocol.initialTemperature().isPresent() ? Optional.empty() : state.start.velocities();
    double temperature = protocol.initialTemperature().orElse(protocol.temperatureAt(0));
    SplittableRandom random = new Noise(protocol.seed(), Noise.Use.START).atStep(0);
    for (int i = 0; i < state.velocities.length; i++) {
      boolean isGiven = given.isPresent() && i < state.coordinates;
      double drawn =
          random.nextGaussian() * Math.sqrt(Units.BOLTZMANN * temperature * state.mobility[i]);
      state.velocities[i] = isGiven && state.mobility[i] > 0 ? given.get()[i] : drawn;
    }
    if (Arrays.stream(state.mobility).allMatch(m -> m > 0)
        && state.degreesOfFreedom < state.coordinates) {
      removeDrift(state);
    }
    if (given.isEmpty() && temperature > 0) {
      state.scaleVelocities(Math.sqrt(temperature / state.temperature()));
    }
  }

  private static void removeDrift(State state) {
    for (int k = 0; k < 3; k++) {
      double momentum = 0;
      double mass = 0;
      for (int i = k; i < state.coordinates; i += 3) {
        momentum += state.inertia[i] * state.velocities[i];
        mass += state.inertia[i];
      }
      for (int i = k; i < state.coordinates; i += 3) {
        state.velocities[i] -= momentum / mass;
      }
    }
  }
}
