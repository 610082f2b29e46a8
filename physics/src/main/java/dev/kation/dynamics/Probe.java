package dev.kation.dynamics;

import java.util.List;
import java.util.function.Function;

/**
 * Columns of {@code thermo.csv}.
 *
 * @param names each with its unit, such as {@code kinetic_eV}
 * @param values one for each name
 */
public record Probe(List<String> names, Function<State, double[]> values) {
  static final Probe STANDARD =
      new Probe(
          List.of("time_fs", "temperature_K", "potential_eV", "kinetic_eV", "conserved_eV"),
          state ->
              new double[] {
                state.time(),
                state.temperature(),
                state.potentialEnergy(),
                state.kineticEnergy(),
                state.conservedEnergy()
              });
}
