package dev.kation.dynamics;

import dev.kation.support.Units;
import java.util.Arrays;

/** The quantum bath's noise spectrum, at equally spaced frequencies from zero. */
final class QuantumSpectrum {
  /** An oscillator's mean energy, faded out at the cutoff. */
  final double[] energies;

  /**
   * How much m⟨v²⟩ of an oscillator at each frequency below the cutoff exceeds the quantum value.
   */
  private final double[] excesses;

  /** Frequencies and the friction are in rad/fs. */
  QuantumSpectrum(int count, double spacing, double kT, double cutoff, double friction) {
    double[] exact = new double[count];
    Arrays.setAll(
        exact, k -> k == 0 ? kT : zeroPoint(k * spacing) / Math.tanh(zeroPoint(k * spacing) / kT));
    energies = new double[count];
    Arrays.setAll(energies, k -> exact[k] / (1 + Math.exp(30 * (k * spacing / cutoff - 1))));
    excesses = new double[(int) Math.min(count - 1, 0.9 * cutoff / spacing) + 1];
    for (int own = 0; own < excesses.length; own++) {
      // The line has an area of one, of which this much lies beyond the last frequency.
      double sum = -exact[own] / ((count - 0.5) * spacing);
      for (int k = 1; k < count; k++) {
        double omega = k * spacing;
        double detuning = omega - own * spacing * own * spacing / omega;
        sum += spacing * (energies[k] - exact[own]) / (detuning * detuning + friction * friction);
      }
      excesses[own] = 2 * friction / Math.PI * sum;
    }
  }

  /**
   * The kinetic energy per coordinate that is due to friction alone, given the velocities' power
   * spectrum. Friction gives each line a tail, and that picks up noise of far higher energy.
   */
  double kineticExcess(double[] power) {
    double states = 0;
    double sum = 0;
    for (int k = 0; k < excesses.length; k++) {
      states += power[k] / energies[k];
      sum += power[k] / energies[k] * excesses[k];
    }
    return sum / states / 2;
  }

  private static double zeroPoint(double omega) {
    return Units.HBAR * omega / 2;
  }
}
