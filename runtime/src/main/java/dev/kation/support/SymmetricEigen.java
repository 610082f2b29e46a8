package dev.kation.support;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.ejml.simple.SimpleMatrix;

/** A symmetric matrix's eigenvalues, ascending, and their vectors as columns. */
@Internal
public record SymmetricEigen(double[] values, SimpleMatrix vectors) {
  /** Of the matrix's symmetric part. The name is for errors. */
  public static SymmetricEigen of(SimpleMatrix m, String name) {
    int n = m.getNumRows();
    // EJML judges convergence relative to each eigenvalue, and so fails where many are zero.
    double shift = n == 0 ? 0 : 2 * m.elementMaxAbs();
    SimpleMatrix shifted = m.plus(m.transpose()).divide(2).plus(shift, SimpleMatrix.identity(n));
    EigenDecomposition_F64<DMatrixRMaj> solver = DecompositionFactory_DDRM.eig(n, true, true);
    if (n > 0 && (m.hasUncountable() || !solver.decompose(shifted.getDDRM()))) {
      throw new KationException(name + " could not be diagonalised; look for overlapping atoms.");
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
    return new SymmetricEigen(
        order.stream().mapToDouble(k -> solver.getEigenvalue(k).real - shift).toArray(), vectors);
  }
}
