package dev.kation.dynamics;

import dev.kation.structure.Property;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Units;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;

/** Starting velocities, in Å/fs. */
public final class Velocities {
  /** The per-atom column that holds them. */
  public static final String COLUMN = "velocities";

  private static final String ASE_COLUMN = "momenta";

  private Velocities() {}

  /** Those of the {@code velocities} column, or of ASE's {@code momenta}, if either is there. */
  public static Optional<double[]> of(Structure structure) {
    if (structure.columns().containsKey(COLUMN)) {
      return Optional.of(vectors(structure, COLUMN));
    }
    if (!structure.columns().containsKey(ASE_COLUMN)) {
      return Optional.empty();
    }
    double[] velocities = vectors(structure, ASE_COLUMN);
    double[] masses = structure.masses();
    // ASE's unit of time is Å·√(amu/eV).
    double timeUnit = Math.sqrt(Units.AMU_ANGSTROM2_PER_FS2);
    Arrays.setAll(velocities, i -> velocities[i] / (masses[i / 3] * timeUnit));
    return Optional.of(velocities);
  }

  /** Sets the state's velocities as its protocol asks. */
  static void initialize(State state) {
    Protocol protocol = state.protocol;
    Optional<double[]> given =
        protocol.initialTemperature().isPresent() ? Optional.empty() : of(state.start);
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

  private static double[] vectors(Structure structure, String name) {
    Property column = structure.columns().get(name);
    if (!column.isNumeric()
        || column.width() != 3
        || !Arrays.stream(column.numbers()).allMatch(Double::isFinite)) {
      throw new KationException(
          "In %s, '%s' is not three finite numbers per atom; mend the column or remove it."
              .formatted(structure.origin(), name));
    }
    return column.numbers().clone();
  }
}
