package dev.kation.lattice;

import dev.kation.structure.Cell;
import java.util.Arrays;

/** erf(αr)/r over a lattice, in a background that makes any charge neutral. */
final class ReciprocalSum implements Kernel {
  /** Roughly the multiply-adds for one atom and one wave. */
  private static final int EXACT_WORK = 3;

  private final WaveVectors vectors;
  private final Waves waves;
  private final double alpha;
  private final double background;

  /** Each wave's weight, counting −k too. */
  private final double[] green;

  ReciprocalSum(double[] positions, Cell cell, Splitting splitting) {
    alpha = splitting.alpha();
    vectors = new WaveVectors(cell, splitting.largestWaveNumber());
    int atoms = positions.length / 3;
    boolean onMesh =
        splitting.method() == Splitting.Method.AUTO
            ? MeshWaves.work(cell, atoms, splitting) < (double) EXACT_WORK * atoms * vectors.count
            : splitting.method() == Splitting.Method.MESH;
    waves =
        onMesh
            ? new MeshWaves(vectors, positions, cell, splitting)
            : new ExactWaves(vectors, positions, cell);
    double volume = cell.volume();
    background = -Math.PI / (volume * alpha * alpha);
    green = new double[vectors.count];
    Arrays.setAll(
        green,
        w -> 8 * Math.PI / volume * Math.exp(-squared(w) / (4 * alpha * alpha)) / squared(w));
  }

  @Override
  public void potential(double[] q, double[] out) {
    waves.evaluate(weighted(waves.structureFactors(q, null)), out, null);
    addUniform(background * Arrays.stream(q).sum(), out);
  }

  @Override
  public void gradient(double[] a, double[] b, double[] out) {
    double[] factorsA = waves.structureFactors(a, null);
    double[] factorsB = waves.structureFactors(b, null);
    double[] fieldA = field(factorsA);
    double[] fieldB = field(factorsB);
    for (int i = 0; i < fieldA.length; i++) {
      out[GEOMETRY * (i / 3) + i % 3] += a[i / 3] * fieldB[i] + b[i / 3] * fieldA[i];
    }
    double uniform = background * Arrays.stream(a).sum() * Arrays.stream(b).sum();
    for (int component = 0; component < 6; component++) {
      double sum = component < 3 ? -uniform : 0;
      for (int i = 0; i < factorsA.length; i++) {
        sum += greenByStrain(i / 2, component) * factorsA[i] * factorsB[i];
      }
      out[3 + component] += sum;
    }
  }

  @Override
  public void change(double[] geometry, double[] q, double[] out) {
    double[] factors = waves.structureFactors(q, null);
    double[] field = field(factors);
    double[] dipoles = new double[field.length];
    for (int i = 0; i < field.length; i++) {
      double displacement = geometry[GEOMETRY * (i / 3) + i % 3];
      out[i / 3] += displacement * field[i];
      dipoles[i] = displacement * q[i / 3];
    }
    double[] changed = weighted(waves.structureFactors(new double[q.length], dipoles));
    for (int component = 0; component < 6; component++) {
      for (int i = 0; geometry[3 + component] != 0 && i < changed.length; i++) {
        changed[i] += geometry[3 + component] * greenByStrain(i / 2, component) * factors[i];
      }
    }
    waves.evaluate(changed, out, null);
    double dilation = geometry[3] + geometry[4] + geometry[5];
    addUniform(-dilation * background * Arrays.stream(q).sum(), out);
  }

  private double[] field(double[] factors) {
    double[] gradients = new double[3 * waves.atoms()];
    waves.evaluate(weighted(factors), null, gradients);
    return gradients;
  }

  private double[] weighted(double[] factors) {
    double[] result = new double[factors.length];
    Arrays.setAll(result, i -> green[i / 2] * factors[i]);
    return result;
  }

  private double greenByStrain(int wave, int component) {
    double product =
        vectors.vectors[3 * wave + Kernel.axis(component, 0)]
            * vectors.vectors[3 * wave + Kernel.axis(component, 1)];
    double shrinking = 2 * product * (1 / squared(wave) + 1 / (4 * alpha * alpha));
    return green[wave] * (shrinking - (component < 3 ? 1 : 0));
  }

  private double squared(int wave) {
    double[] k = vectors.vectors;
    return k[3 * wave] * k[3 * wave]
        + k[3 * wave + 1] * k[3 * wave + 1]
        + k[3 * wave + 2] * k[3 * wave + 2];
  }

  private static void addUniform(double value, double[] out) {
    Arrays.setAll(out, i -> out[i] + value);
  }
}
