package dev.kation.dynamics;

import dev.kation.structure.Matrix3;

/** The strains that a barostat or a relaxation may give the cell. */
public enum CellMotion {
  /** The cell keeps its shape. */
  ISOTROPIC,
  /** It stretches along x, y and z separately. */
  AXIAL,
  /** It stretches and shears. */
  FLEXIBLE;

  /** The orthogonal projection of a 3 × 3 tensor onto those strains. */
  double[] project(double[] tensor) {
    double[] result = new double[9];
    for (int k = 0; k < 9; k++) {
      if (k % 4 == 0) {
        result[k] = this == ISOTROPIC ? Matrix3.trace(tensor) / 3 : tensor[k];
      } else if (this == FLEXIBLE) {
        result[k] = (tensor[k] + tensor[k % 3 * 3 + k / 3]) / 2;
      }
    }
    return result;
  }
}
