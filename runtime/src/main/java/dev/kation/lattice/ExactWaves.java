package dev.kation.lattice;

import dev.kation.structure.Cell;

/** Ewald's direct sums over atoms and waves. */
final class ExactWaves implements Waves {
  private static final int MOST_KEPT = 1 << 22;

  private final WaveVectors waves;
  private final double[] positions;
  private final double[] dual;

  /** exp(−2πi n s) of the current atom along each axis, for n from −reach to reach. */
  private final double[][] turns = new double[3][];

  /** exp(−i k · r) of each atom, as far as they are kept: a solve needs them many times. */
  private final double[][] kept;

  ExactWaves(WaveVectors waves, double[] positions, Cell cell) {
    this.waves = waves;
    this.positions = positions;
    dual = cell.reciprocal();
    kept = new double[Math.min(atoms(), MOST_KEPT / (waves.count + 1))][];
    for (int axis = 0; axis < 3; axis++) {
      turns[axis] = new double[2 * (2 * waves.reach[axis] + 1)];
    }
  }

  @Override
  public int atoms() {
    return positions.length / 3;
  }

  @Override
  public double[] structureFactors(double[] q, double[] dipoles) {
    double[] factors = new double[2 * waves.count];
    for (int atom = 0; atom < q.length; atom++) {
      double[] phases = phases(atom);
      double charge = q[atom];
      for (int i = 0; i < factors.length; i++) {
        factors[i] += charge * phases[i];
      }
      for (int w = 0; dipoles != null && w < waves.count; w++) {
        double along = 0;
        for (int k = 0; k < 3; k++) {
          along += dipoles[3 * atom + k] * waves.vectors[3 * w + k];
        }
        factors[2 * w] += along * phases[2 * w + 1];
        factors[2 * w + 1] -= along * phases[2 * w];
      }
    }
    return factors;
  }

  @Override
  public void evaluate(double[] c, double[] values, double[] gradients) {
    for (int atom = 0; atom < positions.length / 3; atom++) {
      double[] phases = phases(atom);
      double value = 0;
      for (int w = 0; w < waves.count; w++) {
        value += c[2 * w] * phases[2 * w] + c[2 * w + 1] * phases[2 * w + 1];
      }
      if (values != null) {
        values[atom] += value;
      }
      for (int w = 0; gradients != null && w < waves.count; w++) {
        double imaginary = c[2 * w + 1] * phases[2 * w] - c[2 * w] * phases[2 * w + 1];
        for (int k = 0; k < 3; k++) {
          gradients[3 * atom + k] -= imaginary * waves.vectors[3 * w + k];
        }
      }
    }
  }

  private double[] phases(int atom) {
    if (atom < kept.length && kept[atom] != null) {
      return kept[atom];
    }
    double[] phases = new double[2 * waves.count];
    for (int axis = 0; axis < 3; axis++) {
      double angle = -2 * Math.PI * WaveVectors.fraction(dual, axis, positions, atom);
      double cosine = Math.cos(angle);
      double sine = Math.sin(angle);
      double[] t = turns[axis];
      int middle = 2 * waves.reach[axis];
      t[middle] = 1;
      for (int n = 2; n <= middle; n += 2) {
        t[middle + n] = t[middle + n - 2] * cosine - t[middle + n - 1] * sine;
        t[middle + n + 1] = t[middle + n - 2] * sine + t[middle + n - 1] * cosine;
        t[middle - n] = t[middle + n];
        t[middle - n + 1] = -t[middle + n + 1];
      }
    }
    for (int w = 0; w < waves.count; w++) {
      int a = 2 * (waves.indices[3 * w] + waves.reach[0]);
      int b = 2 * (waves.indices[3 * w + 1] + waves.reach[1]);
      int c = 2 * (waves.indices[3 * w + 2] + waves.reach[2]);
      double real = turns[0][a] * turns[1][b] - turns[0][a + 1] * turns[1][b + 1];
      double imaginary = turns[0][a] * turns[1][b + 1] + turns[0][a + 1] * turns[1][b];
      phases[2 * w] = real * turns[2][c] - imaginary * turns[2][c + 1];
      phases[2 * w + 1] = real * turns[2][c + 1] + imaginary * turns[2][c];
    }
    if (atom < kept.length) {
      kept[atom] = phases;
    }
    return phases;
  }
}
