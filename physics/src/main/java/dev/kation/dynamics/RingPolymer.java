package dev.kation.dynamics;

import dev.kation.structure.Cell;
import dev.kation.structure.ForceField;
import dev.kation.support.Units;
import java.util.Arrays;

/**
 * Ring polymers in their normal modes, laid end to end. The modes are scaled so that each has the
 * atom's mass and the physical temperature, and the first is the centroid. That then moves as a
 * classical atom under the beads' mean force, with any thermostat and barostat.
 */
final class RingPolymer {
  private final int beads;

  /** By bead and mode; orthogonal, with a mean square of one. */
  private final double[][] waves;

  /** Of the free ring, by mode, in rad/fs. */
  final double[] frequencies;

  RingPolymer(int beads, double temperature) {
    this.beads = beads;
    waves = new double[beads][beads];
    frequencies = new double[beads];
    for (int mode = 0; mode < beads; mode++) {
      frequencies[mode] =
          2 * beads * Units.BOLTZMANN * temperature / Units.HBAR * Math.sin(Math.PI * mode / beads);
      for (int bead = 0; bead < beads; bead++) {
        double phase = 2 * Math.PI * mode * bead / beads;
        waves[bead][mode] = Math.cos(phase) + Math.sin(phase);
      }
    }
  }

  void toBeads(double[] modes, double[] positions) {
    transform(modes, positions, 1);
  }

  /** Hartley's transform is its own inverse, but for a factor. */
  private void transform(double[] from, double[] to, double factor) {
    int size = from.length / beads;
    Arrays.fill(to, 0);
    for (int a = 0; a < beads; a++) {
      for (int b = 0; b < beads; b++) {
        double weight = factor * waves[a][b];
        for (int i = 0; i < size; i++) {
          to[a * size + i] += weight * from[b * size + i];
        }
      }
    }
  }

  /** The mean over the beads, as a function of the modes. Its virial strains centroids alone. */
  ForceField average(ForceField ofOneBead, int coordinates) {
    ForceField batch = ofOneBead.replicated(beads);
    double[] positions = new double[beads * coordinates];
    double[] onBeads = new double[positions.length];
    return new ForceField() {
      @Override
      public double evaluate(double[] modes, Cell cell, double[] forces, double[] virial) {
        toBeads(modes, positions);
        double energy = batch.evaluate(positions, cell, onBeads, virial);
        transform(onBeads, forces, 1.0 / beads);
        for (int k = 0; virial != null && k < 9; k++) {
          virial[k] /= beads;
          for (int i = coordinates; i < modes.length; i += 3) {
            virial[k] -= modes[i + k / 3] * forces[i + k % 3];
          }
        }
        return energy / beads;
      }

      @Override
      public double[] memory() {
        return batch.memory();
      }

      @Override
      public void recall(double[] memory) {
        batch.recall(memory);
      }
    };
  }

  /**
   * Moves the inner modes of the free ring through half a step. The root of the Cayley transform,
   * in place of the exact motion, keeps harmonic averages exact at any step and number of beads
   * (Korol et al., J. Chem. Phys. 152, 104102).
   */
  void halfDrift(double[] positions, double[] velocities, double dt) {
    int size = positions.length / beads;
    for (int mode = 1; mode < beads; mode++) {
      double pull = frequencies[mode] * frequencies[mode] * dt;
      double norm = 1 / Math.sqrt(4 + pull * dt);
      for (int i = mode * size; i < (mode + 1) * size; i++) {
        double x = positions[i];
        positions[i] = norm * (2 * x + dt * velocities[i]);
        velocities[i] = norm * (2 * velocities[i] - pull * x);
      }
    }
  }

  /** The springs' energy and the inner modes' kinetic energy. */
  double innerEnergy(double[] positions, double[] velocities, double[] inertia) {
    int size = positions.length / beads;
    double twice = 0;
    for (int i = size; i < positions.length; i++) {
      double swing = frequencies[i / size] * positions[i];
      twice += inertia[i] * (velocities[i] * velocities[i] + swing * swing);
    }
    return twice / 2;
  }
}
