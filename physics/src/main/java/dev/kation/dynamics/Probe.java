package dev.kation.dynamics;

import dev.kation.model.Calculator;
import dev.kation.model.Prediction;
import dev.kation.structure.Matrix3;
import dev.kation.structure.Structure;
import dev.kation.support.Units;
import java.util.Arrays;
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

  static final Probe PRESSURE =
      new Probe(
          List.of(
              "pressure_GPa",
              "volume_A3",
              "density_g_cm3",
              "pxx_GPa",
              "pyy_GPa",
              "pzz_GPa",
              "pyz_GPa",
              "pxz_GPa",
              "pxy_GPa"),
          state -> {
            double[] p = state.pressureTensor();
            Arrays.setAll(p, k -> p[k] / Units.GIGAPASCAL);
            double volume = state.cell().volume();
            double density = state.start.density() * state.start.cell().volume() / volume;
            return new double[] {
              Matrix3.trace(p) / 3, volume, density, p[0], p[4], p[8], p[5], p[2], p[1]
            };
          });

  /** Each energy term as {@code energy_NAME_eV}. A row then costs a prediction per bead. */
  public static Probe termEnergies(Calculator calculator) {
    List<String> terms = calculator.potential().terms();
    return new Probe(
        terms.stream().map(term -> "energy_" + term + "_eV").toList(),
        state -> {
          Structure input = state.input();
          List<Prediction> beads =
              calculator.predict(
                  state.beads().stream().map(b -> input.withPositions(b.positions())).toList());
          return terms.stream()
              .mapToDouble(
                  term ->
                      beads.stream().mapToDouble(b -> b.termEnergies().get(term)).sum()
                          / beads.size())
              .toArray();
        });
  }
}
