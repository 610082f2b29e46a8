package dev.kation.response;

import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.ejml.simple.SimpleMatrix;

/** The linear algebra of Hessians. */
final class Matrices {
  /** A symmetric matrix's eigenvalues, ascending, and their vectors as columns. */
  record Eigen(double[] values, SimpleMatrix vectors) {}

  /**
   * A curvature below this share of the largest is a free motion, such as a triple bond's pairs
   * turning.
   */
  private static final double FLAT = 1e-5;

  private Matrices() {}

  static SimpleMatrix part(SimpleMatrix m, int[] rows, int[] columns) {
    SimpleMatrix part = new SimpleMatrix(rows.length, columns.length);
    Arrays.setAll(
        part.getDDRM().data, i -> m.get(rows[i / columns.length], columns[i % columns.length]));
    return part;
  }

  static int[] range(int from, int to) {
    return IntStream.range(from, to).toArray();
  }

  /** x, y and z of each of these particles. */
  static int[] coordinates(int[] particles) {
    return Arrays.stream(particles).flatMap(i -> IntStream.range(3 * i, 3 * i + 3)).toArray();
  }

  static Eigen eigen(SimpleMatrix m) {
    int n = m.getNumRows();
    EigenDecomposition_F64<DMatrixRMaj> solver = DecompositionFactory_DDRM.eig(n, true, true);
    if (n > 0 && !solver.decompose(m.plus(m.transpose()).divide(2).getDDRM())) {
      throw new KationException("A Hessian could not be diagonalised; look for overlapping atoms.");
    }
    List<Integer> order =
        IntStream.range(0, n)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> solver.getEigenvalue(k).real))
            .toList();
    SimpleMatrix vectors = new SimpleMatrix(n, n);
    for (int k = 0; k < n; k++) {
      vectors.setColumn(k, 0, solver.getEigenVector(order.get(k)).data);
    }
    return new Eigen(
        order.stream().mapToDouble(k -> solver.getEigenvalue(k).real).toArray(), vectors);
  }

  /** The pseudo-inverse of a Hessian, which must have no direction downhill. */
  static SimpleMatrix compliance(SimpleMatrix hessian, String subject) {
    SimpleMatrix root = rootOfCompliance(hessian, subject);
    return root.mult(root.transpose());
  }

  /** The R with R Rᵀ = {@link #compliance}. */
  static SimpleMatrix rootOfCompliance(SimpleMatrix hessian, String subject) {
    Eigen eigen = eigen(hessian);
    double flat = FLAT * Arrays.stream(eigen.values).map(Math::abs).max().orElse(0);
    if (Arrays.stream(eigen.values).anyMatch(value -> value < -flat)) {
      throw new KationException(
          "The Hessian of %s is not at a minimum: it curves down in %s directions. Displace it a little, and relax it again."
              .formatted(
                  subject, Arrays.stream(eigen.values).filter(value -> value < -flat).count()));
    }
    return eigen.vectors.mult(
        SimpleMatrix.diag(
            Arrays.stream(eigen.values).map(v -> v > flat ? 1 / Math.sqrt(v) : 0).toArray()));
  }

  /** The matrix of the kept coordinates, once the others follow them to their minimum. */
  static SimpleMatrix relaxed(SimpleMatrix m, int[] kept, int[] others, String subject) {
    SimpleMatrix own = part(m, kept, kept);
    SimpleMatrix coupling = part(m, kept, others);
    return others.length == 0
        ? own
        : own.minus(
            coupling.mult(compliance(part(m, others, others), subject)).mult(coupling.transpose()));
  }
}
