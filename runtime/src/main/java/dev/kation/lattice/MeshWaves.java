package dev.kation.lattice;

import dev.kation.structure.Cell;
import dev.kation.support.Vectors;
import java.util.Arrays;
import org.jtransforms.fft.DoubleFFT_1D;

/** Smooth particle-mesh Ewald (Essmann et al. 1995): B-splines onto a mesh, and an FFT. */
final class MeshWaves implements Waves {
  /** In place of an axis: the spline itself, and no slope. */
  private static final int VALUE = -1;

  private final WaveVectors waves;
  private final int order;
  private final int[] size = new int[3];
  private final double[] dual;
  private final int atoms;

  /**
   * Per atom and axis: its {@code order} offsets into the mesh, their weights, and those weights'
   * slopes.
   */
  private final int[] points;

  private final double[] weights;
  private final double[] slopes;

  /** Undoes the splines' smoothing of each wave. */
  private final double[] sharpening;

  /** Where each wave, or its opposite, stands on the transformed mesh. */
  private final int[] places;

  /** Real, with the last axis fastest. Transformed, it is complex and has half of that axis. */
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
    mesh = new double[Math.toIntExact((long) size[0] * size[1] * size[2])];
    int[] strides = {size[1] * size[2], size[2], 1};
    points = new int[3 * atoms * order];
    weights = new double[points.length];
    slopes = new double[points.length];
    for (int i = 0; i < 3 * atoms; i++) {
      double u = size[i % 3] * WaveVectors.fraction(dual, i % 3, positions, i / 3);
      spline(u - Math.floor(u), weights, slopes, i * order);
      for (int n = 0; n < order; n++) {
        points[i * order + n] =
            strides[i % 3] * Math.floorMod((long) Math.floor(u) + order / 2 - n, size[i % 3]);
      }
    }
    sharpening = sharpening();
    places = new int[waves.count];
    Arrays.setAll(places, this::place);
  }

  /** Roughly the multiply-adds of one transform. */
  static double work(Cell cell, int atoms, Splitting splitting) {
    double points =
        (double) size(cell, 0, splitting) * size(cell, 1, splitting) * size(cell, 2, splitting);
    return atoms * Math.pow(order(splitting), 3) + 2 * points * Math.log(points);
  }

  private static int order(Splitting splitting) {
    double accuracy = splitting.accuracy();
    return accuracy >= 1e-2 ? 4 : accuracy >= 1e-6 ? 6 : accuracy >= 1e-9 ? 8 : 12;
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
    int size = (int) (finest * Vectors.length(cell.basis(), 3 * axis) / (2 * Math.PI)) + 1;
    while (size % 2 != 0 || !hasSmallFactors(size)) {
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
    for (int atom = 0; atom < atoms; atom++) {
      spread(atom, VALUE, q[atom]);
      for (int axis = 0; dipoles != null && axis < 3; axis++) {
        spread(atom, axis, size[axis] * WaveVectors.fraction(dual, axis, dipoles, atom));
      }
    }
    for (int start = 0; start < mesh.length; start += size[2]) {
      transforms[2].realForward(mesh, start);
      mesh[start + 1] = 0; // the shortest wave is packed here, and is not used
    }
    transform(1, true);
    transform(0, true);
    double[] factors = new double[2 * waves.count];
    for (int w = 0; w < waves.count; w++) {
      factors[2 * w] = sharpening[w] * mesh[places[w]];
      factors[2 * w + 1] = sign(w) * sharpening[w] * mesh[places[w] + 1];
    }
    return factors;
  }

  @Override
  public void evaluate(double[] c, double[] values, double[] gradients) {
    Arrays.fill(mesh, 0);
    for (int w = 0; w < waves.count; w++) {
      double scale = sharpening[w] * size[2] / 2;
      mesh[places[w]] = scale * c[2 * w];
      mesh[places[w] + 1] = sign(w) * scale * c[2 * w + 1];
    }
    transform(0, false);
    transform(1, false);
    for (int start = 0; start < mesh.length; start += size[2]) {
      mesh[start] *= 2; // a real transform counts every other wave twice
      mesh[start + 1] = 0;
      transforms[2].realInverse(mesh, start, true);
    }
    for (int atom = 0; atom < atoms; atom++) {
      if (values != null) {
        values[atom] += interpolate(atom, VALUE);
      }
      for (int axis = 0; gradients != null && axis < 3; axis++) {
        double slope = size[axis] * interpolate(atom, axis);
        for (int k = 0; k < 3; k++) {
          gradients[3 * atom + k] += slope * dual[3 * axis + k];
        }
      }
    }
  }

  /** Adds an atom's spline, or its slope along an axis, to the mesh. */
  private void spread(int atom, int sloped, double amount) {
    double[] x = sloped == 0 ? slopes : weights;
    double[] y = sloped == 1 ? slopes : weights;
    double[] z = sloped == 2 ? slopes : weights;
    int first = 3 * atom * order;
    // Orders are even, and two points per pass halve the cost of these short loops.
    for (int c = first + 2 * order; c < first + 3 * order; c += 2) {
      double z0 = amount * z[c];
      double z1 = amount * z[c + 1];
      int p0 = points[c];
      int p1 = points[c + 1];
      for (int b = first + order; b < first + 2 * order; b += 2) {
        double y0 = y[b];
        double y1 = y[b + 1];
        int line0 = points[b];
        int line1 = points[b + 1];
        for (int a = first; a < first + order; a++) {
          int plane = points[a];
          double w0 = x[a] * y0;
          double w1 = x[a] * y1;
          mesh[plane + line0 + p0] += w0 * z0;
          mesh[plane + line0 + p1] += w0 * z1;
          mesh[plane + line1 + p0] += w1 * z0;
          mesh[plane + line1 + p1] += w1 * z1;
        }
      }
    }
  }

  /** The adjoint of {@link #spread}. */
  private double interpolate(int atom, int sloped) {
    double[] x = sloped == 0 ? slopes : weights;
    double[] y = sloped == 1 ? slopes : weights;
    double[] z = sloped == 2 ? slopes : weights;
    int first = 3 * atom * order;
    double sum = 0;
    for (int c = first + 2 * order; c < first + 3 * order; c += 2) {
      double z0 = z[c];
      double z1 = z[c + 1];
      int p0 = points[c];
      int p1 = points[c + 1];
      for (int b = first + order; b < first + 2 * order; b += 2) {
        double y0 = y[b];
        double y1 = y[b + 1];
        int line0 = points[b];
        int line1 = points[b + 1];
        for (int a = first; a < first + order; a++) {
          int plane = points[a];
          double sum0 = z0 * mesh[plane + line0 + p0] + z1 * mesh[plane + line0 + p1];
          double sum1 = z0 * mesh[plane + line1 + p0] + z1 * mesh[plane + line1 + p1];
          sum += x[a] * (y0 * sum0 + y1 * sum1);
        }
      }
    }
    return sum;
  }

  /**
   * Along one of the first two axes, and only on lines whose later axes are at indices that some
   * wave has.
   */
  private void transform(int axis, boolean forward) {
    int half = size[2] / 2;
    int stride = axis == 1 ? half : size[1] * half;
    double[] line = new double[2 * size[axis]];
    for (int n = 0; n < mesh.length / line.length; n++) {
      int inner = n % stride;
      if (isUsed(2, inner % half) && isUsed(1, inner / half)) {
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
      int index = Math.floorMod(sign(wave) * waves.indices[3 * wave + axis], size[axis]);
      place = place * size[axis] + (axis == 2 ? 2 * index : index);
    }
    return place;
  }

  /** −1 if the mesh holds the wave's opposite, whose factor is the conjugate. */
  private int sign(int wave) {
    return waves.indices[3 * wave + 2] < 0 ? -1 : 1;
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
