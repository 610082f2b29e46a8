package dev.kation.lattice;

import dev.kation.structure.Cell;
import dev.kation.support.Internal;
import dev.kation.support.Units;
import dev.kation.support.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * Roughly inverts the matrix of charge equilibration, to steer its iterations. Long waves of charge
 * are stiff as 1/k², so with the diagonal alone the iterations would grow with the cell.
 *
 * <p>This is D^(−½) T² D^(−½), where T shrinks each long wave as a uniform medium would screen it.
 * Being a square, it is positive however uneven the atoms are.
 */
@Internal
public final class Screening implements UnaryOperator<double[]> {
  /** In smaller cells, the iterations that it saves do not pay for it. */
  private static final int LEAST_ATOMS = 400;

  private static final Splitting COARSE = new Splitting(1e-2, 8, Splitting.Method.MESH);

  private final Waves waves;
  private final double[] roots;
  private final double[] shrinking;

  /** For a matrix with roughly this diagonal, in volts per charge. */
  public static UnaryOperator<double[]> of(double[] diagonal, double[] positions, Cell cell) {
    return cell.isFullyPeriodic() && diagonal.length >= LEAST_ATOMS
        ? new Screening(diagonal, positions, cell)
        : r -> times(r, Arrays.stream(diagonal).map(d -> 1 / d).toArray());
  }

  private Screening(double[] diagonal, double[] positions, Cell cell) {
    WaveVectors vectors = new WaveVectors(cell, COARSE.largestWaveNumber());
    waves = new MeshWaves(vectors, positions, cell, COARSE);
    roots = Arrays.stream(diagonal).map(d -> 1 / Math.sqrt(d)).toArray();
    double[] squares = new double[2 * vectors.count];
    Arrays.setAll(squares, i -> Math.pow(Vectors.length(vectors.vectors, 3 * (i / 2)), 2));
    double[] taper =
        Arrays.stream(squares).map(k2 -> Math.exp(-k2 / Math.pow(2 * COARSE.alpha(), 2))).toArray();

    // The medium is as soft as its densest place, so that no wave is shrunk past zero.
    double[] softness = times(roots, roots);
    double[] local = filtered(softness, times(taper, taper));
    double densest = Arrays.stream(softness).sum() + 2 * Arrays.stream(local).max().orElseThrow();
    double strength = 4 * Math.PI * Units.COULOMB * densest / cell.volume();
    shrinking = new double[squares.length];
    Arrays.setAll(
        shrinking, i -> 2 * (1 - 1 / Math.sqrt(1 + strength * taper[i] / squares[i])) / densest);
  }

  @Override
  public double[] apply(double[] residual) {
    return times(roots, shrunk(shrunk(times(roots, residual))));
  }

  private double[] shrunk(double[] x) {
    double[] result = filtered(times(roots, x), shrinking);
    Arrays.setAll(result, i -> x[i] - roots[i] * result[i]);
    return result;
  }

  private double[] filtered(double[] x, double[] byWave) {
    double[] result = new double[x.length];
    waves.evaluate(times(waves.structureFactors(x, null), byWave), result, null);
    return result;
  }

  private static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    Arrays.setAll(product, i -> a[i] * b[i]);
    return product;
  }
}
