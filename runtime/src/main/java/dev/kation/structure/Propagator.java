package dev.kation.structure;

import dev.kation.support.Internal;

/** Dynamics at a fixed cell that a device integrates by itself, by velocity Verlet or BAOAB. */
@Internal
public interface Propagator {
  /**
   * What is integrated. The arrays have three numbers for each atom.
   *
   * @param mobility the inverse mass in Å²/(eV fs²), or zero for a fixed coordinate
   * @param damping of a velocity in one step; one for constant energy
   */
  record Settings(double timestep, double[] mobility, double damping, long seed) {}

  /** The potential energy after a step, and the energy that the bath took in it, in eV. */
  record Energies(double potential, double heat) {}

  /** Puts a state on the device. */
  void load(double[] positions, double[] velocities, double[] forces, Cell cell);

  /** Takes the step's number, which draws its noise, and kT in eV. */
  Energies step(long number, double kT);

  /** Copies the state from the device, where it also stays. */
  void read(double[] positions, double[] velocities, double[] forces);
}
