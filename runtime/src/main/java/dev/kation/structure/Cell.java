package dev.kation.structure;

import static dev.kation.support.Vectors.dot;

import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.Arrays;

/**
 * Three lattice vectors in Å, as rows, each periodic or open. The vector of an open axis is kept
 * for output and for the volume, and affects nothing else. Immutable.
 */
public final class Cell {
  public static final Cell OPEN = new Cell(new double[9], false, false, false);

  private final double[] vectors;
  private final boolean[] periodic;
  private final double[] basis;
  private final double[] reciprocal;

  /** Takes the vectors a, b and c as nine numbers. */
  public Cell(double[] vectors, boolean periodicA, boolean periodicB, boolean periodicC) {
    if (vectors.length != 9 || !Vectors.allFinite(vectors)) {
      throw new KationException(
          "A cell is nine finite numbers, not " + Arrays.toString(vectors) + ".");
    }
    this.vectors = vectors.clone();
    periodic = new boolean[] {periodicA, periodicB, periodicC};
    basis = completeBasis();
    reciprocal = new double[9];
    double determinant = determinant(basis);
    for (int axis = 0; axis < 3; axis++) {
      double[] normal = cross(row(basis, (axis + 1) % 3), row(basis, (axis + 2) % 3));
      for (int k = 0; k < 3; k++) {
        reciprocal[3 * axis + k] = normal[k] / determinant;
      }
    }
  }

  public static Cell periodic(double... vectors) {
    return new Cell(vectors, true, true, true);
  }

  public static Cell cubic(double side) {
    return periodic(side, 0, 0, 0, side, 0, 0, 0, side);
  }

  public double[] vectors() {
    return vectors.clone();
  }

  public boolean isPeriodic(int axis) {
    return periodic[axis];
  }

  /** Whether any axis is periodic. */
  public boolean isPeriodic() {
    return periodic[0] || periodic[1] || periodic[2];
  }

  public boolean isFullyPeriodic() {
    return periodic[0] && periodic[1] && periodic[2];
  }

  /** The volume in Å³: positive for either handedness, and zero if a vector is missing. */
  public double volume() {
    return Math.abs(determinant(vectors));
  }

  /** The same periodicity with other vectors. */
  public Cell withVectors(double[] newVectors) {
    return new Cell(newVectors, periodic[0], periodic[1], periodic[2]);
  }

  /** The periodic vectors, with perpendicular unit vectors in place of the open ones. */
  public double[] basis() {
    return basis.clone();
  }

  /** Rows dual to {@link #basis}: row k times a position is its k-th fractional coordinate. */
  public double[] reciprocal() {
    return reciprocal.clone();
  }

  /** The distance between the two faces that an axis joins. */
  public double height(int axis) {
    return 1 / Vectors.length(row(reciprocal, axis), 0);
  }

  /** The positions, moved into the cell along the periodic axes. */
  public double[] wrap(double[] positions) {
    double[] wrapped = positions.clone();
    for (int i = 0; i < positions.length; i += 3) {
      for (int axis = 0; axis < 3; axis++) {
        if (periodic[axis]) {
          double cells = Math.floor(dot(reciprocal, 3 * axis, positions, i));
          for (int k = 0; k < 3; k++) {
            wrapped[i + k] -= cells * vectors[3 * axis + k];
          }
        }
      }
    }
    return wrapped;
  }

  /** Positions as multiples of the {@link #basis}. */
  public double[] fractions(double[] positions) {
    return Matrix3.times(positions, Matrix3.transpose(reciprocal));
  }

  /** Replaces a vector by its image within half a cell, which is the shortest if that is short. */
  public void shorten(double[] vector) {
    for (int axis = 0; axis < 3; axis++) {
      double cells = periodic[axis] ? Math.rint(dot(reciprocal, 3 * axis, vector, 0)) : 0;
      for (int k = 0; k < 3; k++) {
        vector[k] -= cells * vectors[3 * axis + k];
      }
    }
  }

  /** The {@link #shorten shortened} vector from one atom to another. */
  public double[] between(double[] positions, int from, int to) {
    double[] vector = new double[3];
    Arrays.setAll(vector, k -> positions[3 * to + k] - positions[3 * from + k]);
    shorten(vector);
    return vector;
  }

  public double distance(double[] positions, int from, int to) {
    return Vectors.length(between(positions, from, to), 0);
  }

  private double[] completeBasis() {
    double[] result = vectors.clone();
    double[][] orthonormal = new double[3][];
    int found = 0;
    for (int axis = 0; axis < 3; axis++) {
      if (periodic[axis]) {
        double[] rest = perpendicularPart(row(vectors, axis), orthonormal, found);
        if (Vectors.length(rest, 0) <= 1e-8 * Math.max(1, Vectors.length(row(vectors, axis), 0))) {
          throw new KationException(
              "The periodic cell vectors "
                  + Arrays.toString(vectors)
                  + " are zero or parallel; give independent ones, or mark the axis as open.");
        }
        orthonormal[found++] = unit(rest);
      }
    }
    for (int axis = 0; axis < 3; axis++) {
      if (!periodic[axis]) {
        double[] best = new double[3];
        for (int k = 0; k < 3; k++) {
          double[] direction = new double[3];
          direction[k] = 1;
          double[] rest = perpendicularPart(direction, orthonormal, found);
          best = Vectors.length(rest, 0) > Vectors.length(best, 0) ? rest : best;
        }
        orthonormal[found] = unit(best);
        System.arraycopy(orthonormal[found++], 0, result, 3 * axis, 3);
      }
    }
    return result;
  }

  private static double[] perpendicularPart(double[] v, double[][] orthonormal, int count) {
    for (int n = 0; n < count; n++) {
      double along = dot(v, 0, orthonormal[n], 0);
      for (int k = 0; k < 3; k++) {
        v[k] -= along * orthonormal[n][k];
      }
    }
    return v;
  }

  private static double determinant(double[] m) {
    return dot(m, 0, cross(row(m, 1), row(m, 2)), 0);
  }

  private static double[] row(double[] m, int axis) {
    return Arrays.copyOfRange(m, 3 * axis, 3 * axis + 3);
  }

  private static double[] cross(double[] a, double[] b) {
    return new double[] {
      a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    };
  }

  private static double[] unit(double[] v) {
    double length = Vectors.length(v, 0);
    return new double[] {v[0] / length, v[1] / length, v[2] / length};
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Cell cell
        && Arrays.equals(vectors, cell.vectors)
        && Arrays.equals(periodic, cell.periodic);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(vectors) + Arrays.hashCode(periodic);
  }

  @Override
  public String toString() {
    return "Cell" + Arrays.toString(vectors) + ", periodic " + Arrays.toString(periodic);
  }
}
