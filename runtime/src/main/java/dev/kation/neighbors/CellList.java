package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.support.Vectors;
import java.util.Arrays;

/**
 * Atoms sorted into bins at least one search radius thick. Bins are hashed, so that empty space
 * costs nothing and the search stays linear for droplets and far-flung atoms too.
 */
final class CellList {
  /** Bins per axis that a key tells apart. Open axes fold over beyond it, which is harmless. */
  private static final int MOST_BINS = 1 << 20;

  private final int[] bins = new int[3];
  private final int[] reach = new int[3];
  private final int[] imageStride = new int[3];
  private final double[] positions;
  private final int[] binOfAtom;
  private final int hashBits;
  private final int[] bucketStart;
  private final int[] sortedAtoms;
  private final long[] sortedKeys;
  private final double[] sortedPositions;
  private final double radius;
  private Images images;

  CellList(int atoms, double radius) {
    this.radius = radius;
    positions = new double[3 * atoms];
    binOfAtom = new int[3 * atoms];
    hashBits = 32 - Integer.numberOfLeadingZeros(atoms + 1);
    bucketStart = new int[(1 << hashBits) + 1];
    sortedAtoms = new int[atoms];
    sortedKeys = new long[atoms];
    sortedPositions = new double[3 * atoms];
  }

  double radius() {
    return radius;
  }

  /** Takes positions that lie in the cell. */
  void sort(double[] wrapped, Cell cell, Images ofCell) {
    System.arraycopy(wrapped, 0, positions, 0, positions.length);
    images = ofCell;
    int atoms = sortedAtoms.length;
    for (int axis = 0; axis < 3; axis++) {
      assignBins(cell, axis);
    }
    Arrays.fill(bucketStart, 0);
    for (int atom = 0; atom < atoms; atom++) {
      bucketStart[bucket(keyOf(atom))]++;
    }
    for (int bucket = 1; bucket < bucketStart.length; bucket++) {
      bucketStart[bucket] += bucketStart[bucket - 1];
    }
    for (int atom = atoms - 1; atom >= 0; atom--) {
      int at = --bucketStart[bucket(keyOf(atom))];
      sortedAtoms[at] = atom;
      sortedKeys[at] = keyOf(atom);
      System.arraycopy(positions, 3 * atom, sortedPositions, 3 * at, 3);
    }
  }

  /** Appends an atom's neighbours. Several threads may search at once. */
  void search(int atom, Candidates found) {
    for (int a = binOfAtom[3 * atom] - reach[0]; a <= binOfAtom[3 * atom] + reach[0]; a++) {
      long keyA = (long) folded(a, 0) * MOST_BINS;
      int imageA = images.origin + image(a, 0);
      int middleB = binOfAtom[3 * atom + 1];
      for (int b = middleB - reach[1]; b <= middleB + reach[1]; b++) {
        long keyB = (keyA + folded(b, 1)) * MOST_BINS;
        int imageB = imageA + image(b, 1);
        int middleC = binOfAtom[3 * atom + 2];
        for (int c = middleC - reach[2]; c <= middleC + reach[2]; c++) {
          searchBin(atom, keyB + folded(c, 2), imageB + image(c, 2), found);
        }
      }
    }
  }

  private void searchBin(int atom, long key, int image, Candidates found) {
    int bucket = bucket(key);
    int end = bucketStart[bucket + 1];
    found.reserve(end - bucketStart[bucket]);
    long[] pairs = found.pairs;
    int count = found.count;
    int self = image == images.origin ? atom : -1;
    double x = positions[3 * atom] - images.shifts[3 * image];
    double y = positions[3 * atom + 1] - images.shifts[3 * image + 1];
    double z = positions[3 * atom + 2] - images.shifts[3 * image + 2];
    for (int at = bucketStart[bucket]; at < end; at++) {
      double dx = sortedPositions[3 * at] - x;
      double dy = sortedPositions[3 * at + 1] - y;
      double dz = sortedPositions[3 * at + 2] - z;
      if (sortedKeys[at] == key && sortedAtoms[at] != self) {
        pairs[count] = (long) sortedAtoms[at] << 32 | image;
        count += Edges.below(dx * dx + dy * dy + dz * dz, radius * radius);
      }
    }
    found.count = count;
  }

  private void assignBins(Cell cell, int axis) {
    boolean periodic = cell.isPeriodic(axis);
    double height = cell.height(axis);
    bins[axis] = periodic ? (int) Math.max(1, Math.min(height / radius, MOST_BINS)) : MOST_BINS;
    reach[axis] = periodic ? (int) Math.ceil(radius * bins[axis] / height) : 1;
    imageStride[axis] = periodic ? images.stride(axis) : 0;
    double[] dual = cell.reciprocal();
    for (int i = 0; i < positions.length; i += 3) {
      double along = Vectors.dot(dual, 3 * axis, positions, i);
      binOfAtom[i + axis] =
          periodic
              ? Math.max(0, Math.min((int) (along * bins[axis]), bins[axis] - 1))
              : Math.floorMod((long) Math.floor(along / radius), MOST_BINS);
    }
  }

  private int folded(int bin, int axis) {
    return bin >= 0 && bin < bins[axis] ? bin : Math.floorMod(bin, bins[axis]);
  }

  private int image(int bin, int axis) {
    return bin >= 0 && bin < bins[axis] ? 0 : Math.floorDiv(bin, bins[axis]) * imageStride[axis];
  }

  private long keyOf(int atom) {
    long ab = (long) binOfAtom[3 * atom] * MOST_BINS + binOfAtom[3 * atom + 1];
    return ab * MOST_BINS + binOfAtom[3 * atom + 2];
  }

  /** Fibonacci hashing. */
  private int bucket(long key) {
    return (int) ((key * 0x9E3779B97F4A7C15L) >>> (64 - hashBits));
  }
}
