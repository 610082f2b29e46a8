package dev.kation.dynamics;

import dev.kation.model.Calculator;
import java.util.List;
import java.util.Map;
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

  /** Each energy term as {@code energy_NAME_eV}. A row then costs a prediction. */
  public static Probe termEnergies(Calculator calculator) {
    List<String> terms = calculator.potential().terms();
    return new Probe(
        terms.stream().map(term -> "energy_" + term + "_eV").toList(),
        state -> {
          Map<String, Double> energies = calculator.predict(state.input()).termEnergies();
          return terms.stream().mapToDouble(energies::get).toArray();
        });
  }
}
