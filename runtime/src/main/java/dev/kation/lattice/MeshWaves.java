package dev.kation.lattice;

import dev.kation.structure.Cell;
import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/** Smooth particle-mesh Ewald (Essmann et al. 1995): B-splines onto a mesh, and an FFT. */
final class MeshWaves implements Waves {
  private final WaveVectors waves;
  private final int order;
  private final int[] size = new int[3];
  private final double[] dual;
  private final int atoms;

  /** Per atom and axis: its {@code order} mesh points, their weights, and those weights' slopes. */
  private final int[] points;

  private final double[] weights;
  private final double[] slopes;

  /** Undoes the splines' smoothing of each wave. */
  private final double[] sharpening;

  /** Complex, with the last axis fastest. */
  private final double[] mesh;

  private final DoubleFFT_1D[] transforms = new DoubleFFT_1D[3];

  MeshWaves(WaveVectors waves, double[] positions, Cell cell, Splitting splitting) {
    this.waves = waves;
    order = order(splitting);
    dual = cell.reciprocal();
    atoms = positions.length / 3;
    for (int axis = 0; axis < 3; axis++) {
      size[axis] = size(cell, axis, splitting);
      transforms[axis] = new DoubleFFT_1D(size[axis]);
    }
    mesh = new double[Math.toIntExact(2L * size[0] * size[1] * size[2])];
    points = new int[3 * atoms * order];
    weights = new double[points.length];
    slopes = new double[points.length];
    for (int i = 0; i < 3 * atoms; i++) {
      double u = size[i % 3] * WaveVectors.fraction(dual, i % 3, positions, i / 3);
      spline(u - Math.floor(u), weights, slopes, i * order);
      for (int n = 0; n < order; n++) {
        points[i * order + n] = Math.floorMod((long) Math.floor(u) + order / 2 - n, size[i % 3]);
      }
    }
    sharpening = sharpening();
  }

  /** Roughly the multiply-adds of one transform. */
  static double work(Cell cell, int atoms, Splitting splitting) {
    double points =
        (double) size(cell, 0, splitting) * size(cell, 1, splitting) * size(cell, 2, splitting);
    return atoms * Math.pow(order(splitting), 3) + 3 * points * Math.log(points);
  }

  private static int order(Splitting splitting) {
    return splitting.accuracy() >= 1e-6 ? 6 : splitting.accuracy() >= 1e-9 ? 8 : 12;
  }

  /**
   * So fine that each wave's nearest alias, (k / (k_mesh − k))^(order − 1), is within the accuracy.
   */
  private static int size(Cell cell, int axis, Splitting splitting) {
    double finest = 2 * splitting.largestWaveNumber();
    for (double share = 0.02; share <= 1; share += 0.02) {
      double weight = Math.exp(-Math.pow(share * splitting.reach(), 2)) / splitting.accuracy();
      double k = share * splitting.largestWaveNumber();
      finest = Math.max(finest, k * (1 + Math.pow(weight, 1.0 / (order(splitting) - 1))));
    }
    int size = (int) (finest * WaveVectors.length(cell.basis(), 3 * axis) / (2 * Math.PI)) + 1;
    while (!hasSmallFactors(size)) {
      size++;
    }
    return size;
  }

  private static boolean hasSmallFactors(int number) {
    int rest = number;
    for (int factor : new int[] {2, 3, 5}) {
      while (rest % factor == 0) {
        rest /= factor;
      }
    }
    return rest == 1;
  }

  @Override
  public int atoms() {
    return atoms;
  }

  @Override
  public double[] structureFactors(double[] q, double[] dipoles) {
    Arrays.fill(mesh, 0);
    double[] p = new double[3];
    for (int atom = 0; atom < atoms; atom++) {
      for (int axis = 0; dipoles != null && axis < 3; axis++) {
        p[axis] = size[axis] * WaveVectors.fraction(dual, axis, dipoles, atom);
      }
      int first = 3 * atom * order;
      for (int a = first; a < first + order; a++) {
        for (int b = first + order; b < first + 2 * order; b++) {
          double both = weights[a] * weights[b];
          double plain =
              q[atom] * both + p[0] * slopes[a] * weights[b] + p[1] * weights[a] * slopes[b];
          int line = (points[a] * size[1] + points[b]) * size[2];
          for (int c = first + 2 * order; c < first + 3 * order; c++) {
            mesh[2 * (line + points[c])] += plain * weights[c] + p[2] * both * slopes[c];
          }
        }
      }
    }
    for (int axis = 2; axis >= 0; axis--) {
      transform(axis, true);
    }
    double[] factors = new double[2 * waves.count];
    Arrays.setAll(factors, i -> sharpening[i / 2] * mesh[place(i / 2) + i % 2]);
    return factors;
  }

  @Override
  public void evaluate(double[] c, double[] values, double[] gradients) {
    Arrays.fill(mesh, 0);
    for (int i = 0; i < c.length; i++) {
      mesh[place(i / 2) + i % 2] = sharpening[i / 2] * c[i];
    }
    for (int axis = 0; axis < 3; axis++) {
      transform(axis, false);
    }
    for (int atom = 0; atom < atoms; atom++) {
      interpolate(atom, values, gradients);
    }
  }

  private void interpolate(int atom, double[] values, double[] gradients) {
    double value = 0;
    double[] along = new double[3];
    int first = 3 * atom * order;
    for (int a = first; a < first + order; a++) {
      for (int b = first + order; b < first + 2 * order; b++) {
        int line = (points[a] * size[1] + points[b]) * size[2];
        double sum = 0;
        double slope = 0;
        for (int c = first + 2 * order; c < first + 3 * order; c++) {
          sum += weights[c] * mesh[2 * (line + points[c])];
          slope += slopes[c] * mesh[2 * (line + points[c])];
        }
        value += weights[a] * weights[b] * sum;
        along[0] += slopes[a] * weights[b] * sum;
        along[1] += weights[a] * slopes[b] * sum;
        along[2] += weights[a] * weights[b] * slope;
      }
    }
    if (values != null) {
      values[atom] += value;
    }
    for (int k = 0; gradients != null && k < 9; k++) {
      gradients[3 * atom + k % 3] += along[k / 3] * size[k / 3] * dual[k];
    }
  }

  /** Along one axis, and only on lines whose later axes are at indices that some wave has. */
  private void transform(int axis, boolean forward) {
    int stride = axis == 2 ? 1 : axis == 1 ? size[2] : size[1] * size[2];
    double[] line = new double[2 * size[axis]];
    for (int n = 0; n < mesh.length / line.length; n++) {
      int inner = n % stride;
      if (isUsed(2, inner % size[2]) && isUsed(1, inner / size[2])) {
        int start = 2 * (n / stride * stride * size[axis] + inner);
        for (int i = 0; i < size[axis]; i++) {
          line[2 * i] = mesh[start + 2 * i * stride];
          line[2 * i + 1] = mesh[start + 2 * i * stride + 1];
        }
        if (forward) {
          transforms[axis].complexForward(line);
        } else {
          transforms[axis].complexInverse(line, false);
        }
        for (int i = 0; i < size[axis]; i++) {
          mesh[start + 2 * i * stride] = line[2 * i];
          mesh[start + 2 * i * stride + 1] = line[2 * i + 1];
        }
      }
    }
  }

  private boolean isUsed(int axis, int index) {
    return Math.min(index, size[axis] - index) <= waves.reach[axis];
  }

  private int place(int wave) {
    int place = 0;
    for (int axis = 0; axis < 3; axis++) {
      int index = waves.indices[3 * wave + axis];
      place = place * size[axis] + (index < 0 ? index + size[axis] : index);
    }
    return 2 * place;
  }

  /** The splines are centred, so this is real. */
  private double[] sharpening() {
    double[] atKnots = new double[order];
    spline(0, atKnots, new double[order], 0);
    double[][] smoothing = new double[3][];
    for (int axis = 0; axis < 3; axis++) {
      smoothing[axis] = new double[waves.reach[axis] + 1];
      for (int index = 0; index <= waves.reach[axis]; index++) {
        for (int n = 0; n < order; n++) {
          double angle = 2 * Math.PI * index * (n - order / 2.0) / size[axis];
          smoothing[axis][index] += atKnots[n] * Math.cos(angle);
        }
      }
    }
    double[] factors = new double[waves.count];
    Arrays.fill(factors, 1);
    for (int i = 0; i < waves.indices.length; i++) {
      factors[i / 3] /= smoothing[i % 3][Math.abs(waves.indices[i])];
    }
    return factors;
  }

  /** M(t + n) and its slope for n from 0, by Eqs. 4.1 and 4.2 of Essmann et al. */
  private void spline(double t, double[] values, double[] derivatives, int at) {
    values[at] = 1;
    for (int degree = 1; degree < order; degree++) {
      for (int n = degree; n >= 0; n--) {
        double lower = n == 0 ? 0 : values[at + n - 1];
        derivatives[at + n] = values[at + n] - lower;
        values[at + n] = ((t + n) * values[at + n] + (degree + 1 - t - n) * lower) / degree;
      }
    }
  }
}
