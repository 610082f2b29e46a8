package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.support.KationException;
import java.util.Arrays;

/**
 * The lattice translations that a search of some radius can meet, numbered so that codes add as the
 * translations do.
 */
final class Images {
  private static final double MOST = 4e6;

  /** Each atom of a pair may cross one face before the list is built again. */
  private static final int CROSSINGS = 2;

  private final int[] reach = new int[3];

  /** The code of no translation. */
  final int origin;

  /** x, y and z of each translation, by code. */
  final double[] shifts;

  Images(Cell cell, double radius, String origin) {
    double count = 1;
    for (int axis = 0; axis < 3; axis++) {
      double cells = cell.isPeriodic(axis) ? Math.ceil(radius / cell.height(axis)) + CROSSINGS : 0;
      reach[axis] = (int) cells;
      count *= 2 * cells + 1;
    }
    if (count > MOST) {
      throw new KationException(
          ("In %s the cell is so thin that a search radius of %s Å meets millions of its images;"
                  + " check its units, or choose less skewed cell vectors.")
              .formatted(origin, radius));
    }
    this.origin = (int) count / 2;
    shifts = new double[3 * (int) count];
    double[] basis = cell.basis();
    int at = 0;
    for (int a = -reach[0]; a <= reach[0]; a++) {
      for (int b = -reach[1]; b <= reach[1]; b++) {
        for (int c = -reach[2]; c <= reach[2]; c++) {
          for (int k = 0; k < 3; k++) {
            shifts[at++] = a * basis[k] + b * basis[3 + k] + c * basis[6 + k];
          }
        }
      }
    }
  }

  /** What one cell's translation along an axis adds to a code. */
  int stride(int axis) {
    return axis == 2 ? 1 : (2 * reach[axis + 1] + 1) * stride(axis + 1);
  }

  boolean hasCodesOf(Images other) {
    return Arrays.equals(reach, other.reach);
  }
}
