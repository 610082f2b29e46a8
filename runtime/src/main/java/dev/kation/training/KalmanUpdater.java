package dev.kation.training;

import static dev.kation.support.Vectors.dot;

import dev.kation.model.Parameter;
import dev.kation.training.Examples.Example;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** The updates of a {@link KalmanFilter}. */
final class KalmanUpdater implements Updater {
  private record Observation(Comparison comparison, Example frame, int component, double residual) {
    double scale() {
      return Math.sqrt(comparison.term.weight() * Targets.weight(frame.structure()));
    }
  }

  private final KalmanFilter filter;
  private final StageLoss loss;
  private final long seed;
  private final int size;

  KalmanUpdater(KalmanFilter filter, StageLoss loss, long seed) {
    this.filter = filter;
    this.loss = loss;
    this.seed = seed;
    size = loss.trained.stream().mapToInt(parameter -> parameter.values().length).sum();
  }

  @Override
  public boolean step(RunState state, List<Example> batch, double epochs, double eta) {
    List<Observation> chosen = observe(state, batch);
    if (chosen.isEmpty()) {
      return false;
    }
    int count = chosen.size();
    double[][] covariance = covariance(state);
    double[][] slopes = new double[count][];
    Arrays.setAll(slopes, m -> slopes(chosen.get(m), state.weights));
    double[][] gains = new double[count][size];
    addProducts(gains, slopes, covariance, 1, false);

    // With H P Hᵀ + 1/η = L Lᵀ and Y = L⁻¹ H P, the update P − Yᵀ Y stays symmetric.
    DMatrixRMaj root = new DMatrixRMaj(count, count);
    for (int m = 0; m < count; m++) {
      for (int n = 0; n <= m; n++) {
        root.set(m, n, dot(slopes[m], gains[n]) + (m == n ? 1 / eta : 0));
        root.set(n, m, root.get(m, n));
      }
    }
    if (!DecompositionFactory_DDRM.chol(count, true).decompose(root)) {
      throw new StageLoss.NotFiniteException(batch.get(0).structure().origin());
    }
    TriangularSolver_DDRM.invertLower(root.data, count);
    double[][] inverse = root.get2DData();
    double[][] whitened = new double[count][size];
    addProducts(whitened, inverse, gains, 1, false);
    addProducts(covariance, whitened, whitened, -1, true);
    for (int i = 0; i < size; i++) {
      covariance[i][i] += filter.noiseAfter(epochs);
    }

    double[] errors = chosen.stream().mapToDouble(o -> o.residual * o.scale()).toArray();
    double[][] change = new double[1][size];
    double[][] pulls = {Arrays.stream(inverse).mapToDouble(row -> dot(row, errors)).toArray()};
    addProducts(change, pulls, whitened, -1, false);
    int at = 0;
    for (Parameter parameter : loss.trained) {
      double[] weights = state.weights.get(parameter.name());
      for (int i = 0; i < weights.length; i++) {
        weights[i] += change[0][at++];
      }
    }
    return true;
  }

  private List<Observation> observe(RunState state, List<Example> batch) {
    List<Observation> energies = new ArrayList<>();
    List<Observation> others = new ArrayList<>();
    for (Example frame : batch) {
      List<double[]> residuals = loss.score(List.of(frame), state.weights, state.position.scores);
      for (int k = 0; k < residuals.size(); k++) {
        Comparison comparison = loss.comparisons.get(k);
        for (int i : comparison.components(frame.structure())) {
          (comparison.term.label().equals("energy") ? energies : others)
              .add(new Observation(comparison, frame, i, residuals.get(k)[i]));
        }
      }
    }
    Collections.shuffle(
        others, new Random((seed * 1_000_003 + state.position.steps) * 0x9E3779B97F4A7C15L));
    energies.addAll(others.subList(0, Math.min(filter.streams(), others.size())));
    return energies;
  }

  private double[] slopes(Observation o, Map<String, double[]> weights) {
    double[] joined = Examples.joined(loss.slopes(o.comparison, o.frame, o.component, weights));
    double scale = o.scale();
    return Arrays.stream(joined).map(slope -> slope * scale).toArray();
  }

  private double[][] covariance(RunState state) {
    Map<String, double[]> rows = state.group("covariance");
    for (int i = rows.size(); i < size; i++) {
      double[] row = new double[size];
      row[i] = 1 / filter.epsilon();
      rows.put(Integer.toString(i), row);
    }
    return rows.values().toArray(double[][]::new);
  }

  /**
   * C += sign · A · B, or with Aᵀ. Four rows of B at a time, in a loop that the compiler
   * vectorises, since this is most of an update.
   */
  private static void addProducts(
      double[][] c, double[][] a, double[][] b, double sign, boolean transposed) {
    int groups = (b.length + 3) / 4;
    double[] f = new double[4];
    for (int step = 0; step < groups * c.length; step++) {
      // The larger matrix is gone through once.
      int i = transposed ? step / groups : step % c.length;
      int k = 4 * (transposed ? step % groups : step / c.length);
      for (int n = 0; n < 4; n++) {
        f[n] = k + n >= b.length ? 0 : sign * (transposed ? a[k + n][i] : a[i][k + n]);
      }
      int last = b.length - 1;
      addRows(
          c[i],
          f,
          b[k],
          b[Math.min(k + 1, last)],
          b[Math.min(k + 2, last)],
          b[Math.min(k + 3, last)]);
    }
  }

  private static void addRows(
      double[] y, double[] f, double[] a, double[] b, double[] c, double[] d) {
    double fa = f[0];
    double fb = f[1];
    double fc = f[2];
    double fd = f[3];
    for (int i = 0; i < y.length; i++) {
      y[i] += fa * a[i] + fb * b[i] + fc * c[i] + fd * d[i];
    }
  }
}
