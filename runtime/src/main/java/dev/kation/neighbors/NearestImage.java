package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.support.Vectors;

/** Whether a vector spans less than half of a cell along each periodic axis. */
final class NearestImage {
  private final Cell cell;
  private final double[] dual;

  NearestImage(Cell cell) {
    this.cell = cell;
    dual = cell.reciprocal();
  }

  boolean holds(double[] v, int at) {
    return Math.abs(fraction(v, at, 0)) < 0.5
        && Math.abs(fraction(v, at, 1)) < 0.5
        && Math.abs(fraction(v, at, 2)) < 0.5;
  }

  private double fraction(double[] v, int at, int axis) {
    return cell.isPeriodic(axis) ? Vectors.dot(dual, 3 * axis, v, at) : 0;
  }
}
