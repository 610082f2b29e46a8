package dev.kation.backend.simd;

import dev.kation.backend.simd.kernels.Kernels;
import dev.kation.graph.Op;

/** The entries of a global matrix that a dense or outer step touches, in its kernel's order. */
final class Matrix {
  final Table table;
  final int rows;
  final int columns;

  /** For each of the kernel's places, the table's; −1 for padding. */
  final int[] entries;

  /** A dense step's weights in the kernels' precision. */
  Object packed;

  Matrix(Step step, Kernels kernels) {
    table = step.table;
    boolean outer = step.kind == Step.Kind.OUTER;
    boolean transposed = step.node.op() == Op.DENSE_TRANSPOSED;
    int height = step.node.input(0).width();
    int width = table.node.width() / height;
    int[] outputs = step.positions();
    rows = roundUp(step.shared.size(), outer ? Kernels.OUTER_ROWS : 1);
    columns = roundUp(outputs.length, outer ? kernels.tile() / 2 : Kernels.DENSE_COLUMNS);
    int group = outer ? columns : Kernels.DENSE_COLUMNS;
    entries = new int[rows * columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        int entry = -1;
        if (i < step.shared.size() && j < outputs.length) {
          int row = step.sharedPositions.get(i);
          entry = transposed ? outputs[j] * height + row : row * width + outputs[j];
        }
        entries[(j / group * rows + i) * group + j % group] = entry;
      }
    }
  }

  private static int roundUp(int count, int multiple) {
    return (count + multiple - 1) / multiple * multiple;
  }
}
