package dev.kation.backend.simd;

import dev.kation.backend.simd.kernels.AngularKernel;
import dev.kation.graph.AngularSum;
import dev.kation.graph.Op;
import dev.kation.neighbors.Edges;

/** Hands a block's atoms, one at a time with their edges, to the kernel of an angular sum. */
final class AngularInstruction implements Stage.Instruction {
  private final AngularSum sum;
  private final boolean isPullback;
  private final Place inputs;

  /** The sums, or their cotangents. */
  private final Place sums;

  /** The inputs' cotangents. */
  private final Place results;

  /** Consecutive columns in a page. */
  private record Place(int page, int slot) {
    Place(Column first, Pages pages) {
      this(pages.pageOf(first), first.slot);
    }

    int address(Worker worker, int row) {
      return worker.address(page, row) + slot * worker.kernels.tile();
    }
  }

  AngularInstruction(Step step, Pages pages) {
    sum = step.node.angularSum();
    isPullback = step.node.op() == Op.ANGULAR_PULLBACK;
    inputs = new Place(step.shared.get(0), pages);
    results = new Place(step.outputs().get(0), pages);
    sums = isPullback ? new Place(step.shared.get(step.node.width()), pages) : results;
  }

  @Override
  public void run(Worker worker) {
    AngularKernel kernel = worker.kernels.angular(sum);
    Edges edges = worker.rowsOf(inputs.page).edges();
    int edge = 0;
    for (int row = 0; row < worker.rows; row++) {
      int atom = worker.firstAtom() + row;
      kernel.begin(worker.batch().species(atom), worker.pages[inputs.page]);
      for (; edge < edges.count() && edges.centers()[edge] == atom; edge++) {
        kernel.addEdge(
            worker.batch().species(edges.neighbors()[edge]),
            inputs.address(worker, edge),
            isPullback ? results.address(worker, edge) : 0);
      }
      if (isPullback) {
        kernel.pullBack(
            worker.pages[sums.page], sums.address(worker, row), worker.pages[results.page]);
      } else {
        kernel.sum(worker.pages[sums.page], sums.address(worker, row));
      }
    }
  }
}
