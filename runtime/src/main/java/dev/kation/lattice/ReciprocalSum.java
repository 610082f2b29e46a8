package dev.kation.lattice;

import dev.kation.structure.Cell;
import dev.kation.structure.Voigt;
import dev.kation.support.Vectors;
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
    for (int i = 0; i < field.length; i++) {
      out[i / 3] += geometry[GEOMETRY * (i / 3) + i % 3] * field[i];
    }
    waves.evaluate(changed(geometry, factors, displaced(geometry, q)), out, null);
    double dilation = geometry[3] + geometry[4] + geometry[5];
    addUniform(-dilation * background * Arrays.stream(q).sum(), out);
  }

  @Override
  public void curvature(double[] geometry, double[] a, double[] b, double[] out) {
    double[] factorsA = waves.structureFactors(a, null);
    double[] factorsB = waves.structureFactors(b, null);
    addCurvatureOf(geometry, a, factorsA, b, factorsB, out);
    addCurvatureOf(geometry, b, factorsB, a, factorsA, out);
    double dilation = geometry[3] + geometry[4] + geometry[5];
    double uniform = background * Arrays.stream(a).sum() * Arrays.stream(b).sum();
    for (int component = 0; component < 6; component++) {
      double sum = component < 3 ? dilation * uniform : 0;
      for (int i = 0; i < factorsA.length; i++) {
        sum += greenByTwoStrains(i / 2, geometry, component) * factorsA[i] * factorsB[i];
      }
      out[3 + component] += sum;
    }
  }

  /** What comes of charges that feel the sources' field, as both move. */
  private void addCurvatureOf(
      double[] geometry,
      double[] q,
      double[] factors,
      double[] sources,
      double[] sourceFactors,
      double[] out) {
    double[] moved = displaced(geometry, sources);
    double[] change = new double[3 * q.length];
    waves.evaluate(changed(geometry, sourceFactors, moved), null, change);
    double[] field = field(sourceFactors);
    for (int axis = 0; axis < 3; axis++) {
      int along = axis;
      double[] slopes = new double[sourceFactors.length];
      Arrays.setAll(
          slopes,
          i -> (i % 2 == 0 ? -1 : 1) * sourceFactors[i ^ 1] * vectors.vectors[3 * (i / 2) + along]);
      double[] bends = field(slopes);
      Arrays.setAll(change, i -> change[i] + geometry[GEOMETRY * (i / 3) + along] * bends[i]);
    }
    for (int i = 0; i < change.length; i++) {
      out[GEOMETRY * (i / 3) + i % 3] += q[i / 3] * change[i];
    }
    for (int component = 0; component < 6; component++) {
      int m = Voigt.axis(component, 0);
      int n = Voigt.axis(component, 1);
      for (int i = 0; i < moved.length; i++) {
        out[3 + component] += greenByStrain(i / 2, component) * factors[i] * moved[i];
      }
      // A strain turns the waves, and leaves the displacements.
      for (int atom = 0; atom < q.length; atom++) {
        out[3 + component] -=
            q[atom]
                * (geometry[GEOMETRY * atom + m] * field[3 * atom + n]
                    + geometry[GEOMETRY * atom + n] * field[3 * atom + m])
                / 2;
      }
    }
  }

  /** The change of the structure factors with the displacements. */
  private double[] displaced(double[] geometry, double[] q) {
    double[] dipoles = new double[3 * q.length];
    Arrays.setAll(dipoles, i -> geometry[GEOMETRY * (i / 3) + i % 3] * q[i / 3]);
    return waves.structureFactors(new double[q.length], dipoles);
  }

  /** The change of the weighted structure factors. */
  private double[] changed(double[] geometry, double[] factors, double[] displaced) {
    double[] changed = weighted(displaced);
    for (int component = 0; component < 6; component++) {
      for (int i = 0; geometry[3 + component] != 0 && i < changed.length; i++) {
        changed[i] += geometry[3 + component] * greenByStrain(i / 2, component) * factors[i];
      }
    }
    return changed;
  }

  /** The slope by one component of the change of a wave's weight with the geometry's strain τ. */
  private double greenByTwoStrains(int wave, double[] geometry, int component) {
    double[] k = Arrays.copyOfRange(vectors.vectors, 3 * wave, 3 * wave + 3);
    double[] tauK = new double[3];
    for (int end = 0; end < 12; end++) {
      tauK[Voigt.axis(end / 2, end % 2)] +=
          geometry[3 + end / 2] * k[Voigt.axis(end / 2, 1 - end % 2)] / 2;
    }
    double kTauK = k[0] * tauK[0] + k[1] * tauK[1] + k[2] * tauK[2];
    double squared = squared(wave);
    double decay = 1 / squared + 1 / (4 * alpha * alpha);
    int m = Voigt.axis(component, 0);
    int n = Voigt.axis(component, 1);
    return greenByStrain(wave, component)
            * (2 * kTauK * decay - geometry[3] - geometry[4] - geometry[5])
        + green[wave]
            * (4 * kTauK * k[m] * k[n] / (squared * squared)
                - 2 * decay * (k[m] * tauK[n] + k[n] * tauK[m]));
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
        vectors.vectors[3 * wave + Voigt.axis(component, 0)]
            * vectors.vectors[3 * wave + Voigt.axis(component, 1)];
    double shrinking = 2 * product * (1 / squared(wave) + 1 / (4 * alpha * alpha));
    return green[wave] * (shrinking - (component < 3 ? 1 : 0));
  }

  private double squared(int wave) {
    return Vectors.squaredLength(vectors.vectors, 3 * wave);
  }

  private static void addUniform(double value, double[] out) {
    Arrays.setAll(out, i -> out[i] + value);
  }
}
