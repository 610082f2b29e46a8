package dev.kation.descriptors.e3;

import dev.kation.model.Calculator;
import dev.kation.model.Prediction;
import dev.kation.structure.Matrix3;
import dev.kation.structure.Structure;
import java.util.Arrays;

/** Checks that a model's results turn and reflect with the structure. */
public final class Equivariance {
  private Equivariance() {}

  /**
   * The largest error, relative to the largest value, in the atomic energies, forces and outputs
   * after a rotation and perhaps an inversion. Outputs of width 3 and 9 count as vectors and
   * tensors, and the others as scalars.
   */
  public static double error(Calculator calculator, Structure structure, boolean inverted) {
    double[] turn = Matrix3.exp(new double[] {0, 0.9, -0.4, -0.9, 0, 1.3, 0.4, -1.3, 0}, 1);
    Arrays.setAll(turn, k -> inverted ? -turn[k] : turn[k]);
    Prediction before = calculator.predict(structure);
    Prediction after =
        calculator.predict(
            structure
                .withPositions(Matrix3.times(structure.positions(), turn))
                .withCell(
                    structure.cell().withVectors(Matrix3.times(structure.cell().vectors(), turn))));
    double worst = gap(before.atomicEnergies(), after.atomicEnergies(), 1, turn);
    worst = Math.max(worst, gap(before.forces(), after.forces(), 3, turn));
    for (var output : before.outputs().entrySet()) {
      double[] turned = after.outputs().get(output.getKey()).values();
      worst =
          Math.max(worst, gap(output.getValue().values(), turned, output.getValue().width(), turn));
    }
    return worst;
  }

  private static double gap(double[] before, double[] after, int width, double[] turn) {
    double[] expected = width == 3 || width == 9 ? Matrix3.times(before, turn) : before.clone();
    for (int at = 0; width == 9 && at < expected.length; at += 9) {
      double[] tensor =
          Matrix3.times(Matrix3.transpose(turn), Arrays.copyOfRange(expected, at, at + 9));
      System.arraycopy(tensor, 0, expected, at, 9);
    }
    double size = Arrays.stream(before).map(Math::abs).max().orElse(0);
    Arrays.setAll(expected, i -> Math.abs(expected[i] - after[i]));
    return size == 0 ? 0 : Arrays.stream(expected).max().orElseThrow() / size;
  }
}
