package dev.kation.lattice;

import static dev.kation.support.Vectors.dot;

import dev.kation.support.Internal;
import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.decomposition.QRDecomposition;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** Solves A q + μ = b for the charges q that sum to a total, where A is symmetric. */
@Internal
public final class Equilibration {
  /** Up to here, building A column by column costs no more than a few iterative solves. */
  private static final int MOST_ATOMS_DIRECT = 48;

  private static final int MOST_ITERATIONS = 2000;

  /** The least pivot, relative to the largest, of a system that is not singular. */
  private static final double LEAST_PIVOT = 1e-12;

  private final UnaryOperator<double[]> matrix;
  private final UnaryOperator<double[]> roughInverse;

  /**
   * Takes the product with A, and roughly that with its inverse.
   *
   * @param roughInverse steers the iterations, and does not affect the result
   */
  public Equilibration(UnaryOperator<double[]> matrix, UnaryOperator<double[]> roughInverse) {
    this.matrix = matrix;
    this.roughInverse = roughInverse;
  }

  /**
   * Returns the charges.
   *
   * @param guess where iterations start, or null
   * @param tolerance of the residual, relative to b
   */
  public double[] solve(double[] b, double total, double[] guess, double tolerance) {
    if (!Vectors.allFinite(b)) {
      return Arrays.stream(b).map(unused -> Double.NaN).toArray();
    }
    return b.length <= MOST_ATOMS_DIRECT ? direct(b, total) : iterative(b, total, guess, tolerance);
  }

  private double[] direct(double[] b, double total) {
    int n = b.length;
    DMatrixRMaj system = new DMatrixRMaj(n + 1, n + 1);
    for (int j = 0; j < n; j++) {
      double[] unit = new double[n];
      unit[j] = 1;
      System.arraycopy(matrix.apply(unit), 0, system.data, j * (n + 1), n);
      system.set(j, n, 1);
      system.set(n, j, 1);
    }
    DMatrixRMaj right = new DMatrixRMaj(Arrays.copyOf(b, n + 1));
    right.set(n, total);
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.qr(n + 1, n + 1);
    boolean solvable = solver.setA(system);
    DMatrixRMaj triangle = solver.<QRDecomposition<DMatrixRMaj>>getDecomposition().getR(null, true);
    DoubleSummaryStatistics pivots =
        IntStream.rangeClosed(0, n)
            .mapToDouble(i -> Math.abs(triangle.get(i, i)))
            .summaryStatistics();
    if (!solvable || !(pivots.getMin() > LEAST_PIVOT * pivots.getMax())) {
      throw new KationException(
          "the equations of charge equilibration are singular; raise the hardness, or part atoms"
              + " that overlap");
    }
    DMatrixRMaj solution = new DMatrixRMaj(n + 1, 1);
    solver.solve(right, solution);
    return Arrays.copyOf(solution.data, n);
  }

  /** Conjugate gradients among the charges of the right total. */
  private double[] iterative(double[] b, double total, double[] guess, double tolerance) {
    double[] q = guess == null ? new double[b.length] : guess.clone();
    double missing = (total - Arrays.stream(q).sum()) / q.length;
    Arrays.setAll(q, i -> q[i] + missing);
    double[] residual = matrix.apply(q);
    double goal = tolerance * tolerance * Math.max(dot(b, b), dot(residual, residual));
    Arrays.setAll(residual, i -> b[i] - residual[i]);
    double[] direction = new double[q.length];
    double[] uniform = roughInverse.apply(Arrays.stream(b).map(unused -> 1).toArray());
    double before = 1;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      // With this μ taken out, the preconditioned residual keeps the total.
      double multiplier = dot(uniform, residual) / Arrays.stream(uniform).sum();
      Arrays.setAll(residual, i -> residual[i] - multiplier);
      if (dot(residual, residual) <= goal) {
        return q;
      }
      double[] preconditioned = roughInverse.apply(residual);
      double now = dot(residual, preconditioned);
      double carried = now / before;
      Arrays.setAll(direction, i -> preconditioned[i] + carried * direction[i]);
      double[] response = matrix.apply(direction);
      double step = now / dot(direction, response);
      if (!(step > 0 && Double.isFinite(step))) {
        throw new KationException(
            "the energy of the charges has no minimum, so equilibration is singular; raise the"
                + " hardness, or part atoms that overlap");
      }
      Arrays.setAll(q, i -> q[i] + step * direction[i]);
      Arrays.setAll(residual, i -> residual[i] - step * response[i]);
      before = now;
    }
    throw new KationException(
        "charge equilibration did not converge in %s iterations; raise the hardness, or ask for less accuracy"
            .formatted(MOST_ITERATIONS));
  }
}
