package dev.kation.lattice;

import dev.kation.structure.Cell;
import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.stream.IntStream;

/** One of each pair ±k of a cell's reciprocal vectors, up to a length. */
final class WaveVectors {
  private static final double MOST = 2e8;

  final int count;

  /** Three per wave. */
  final int[] indices;

  final double[] vectors;

  /** The largest index along each axis. */
  final int[] reach = new int[3];

  WaveVectors(Cell cell, double longest) {
    double[] basis = cell.basis();
    double[] dual = cell.reciprocal();
    for (int axis = 0; axis < 3; axis++) {
      reach[axis] = (int) (longest * Vectors.length(basis, 3 * axis) / (2 * Math.PI));
    }
    if ((2.0 * reach[0] + 1) * (2.0 * reach[1] + 1) * (2.0 * reach[2] + 1) > MOST) {
      throw new KationException(
          "The cell is too large for a lattice sum of this accuracy; raise the electrostatic cutoff,"
              + " or make the axes open.");
    }
    IntStream.Builder found = IntStream.builder();
    double[] k = new double[3];
    for (int a = 0; a <= reach[0]; a++) {
      for (int b = a == 0 ? 0 : -reach[1]; b <= reach[1]; b++) {
        for (int c = a == 0 && b == 0 ? 1 : -reach[2]; c <= reach[2]; c++) {
          write(dual, a, b, c, k, 0);
          if (Vectors.length(k, 0) <= longest) {
            found.add(a).add(b).add(c);
          }
        }
      }
    }
    indices = found.build().toArray();
    count = indices.length / 3;
    vectors = new double[indices.length];
    for (int at = 0; at < indices.length; at += 3) {
      write(dual, indices[at], indices[at + 1], indices[at + 2], vectors, at);
    }
  }

  /** A position's coordinate along a cell vector. */
  static double fraction(double[] dual, int axis, double[] positions, int atom) {
    return Vectors.dot(dual, 3 * axis, positions, 3 * atom);
  }

  private static void write(double[] dual, int a, int b, int c, double[] out, int at) {
    for (int k = 0; k < 3; k++) {
      out[at + k] = 2 * Math.PI * (a * dual[k] + b * dual[3 + k] + c * dual[6 + k]);
    }
  }
}
