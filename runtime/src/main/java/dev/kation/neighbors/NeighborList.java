package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.structure.Structure;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.util.Arrays;

/**
 * Every ordered pair of atoms within a cutoff, in any cell, own images included. Candidates within
 * cutoff + skin are kept until the atoms have moved far enough to need a new search. The edges and
 * their order depend on the current positions alone, to the last bit.
 */
public final class NeighborList {
  /** Atoms closer than this, in Å, have no direction between them. */
  private static final double COINCIDENT = 1e-6;

  private final double cutoff;
  private final double radius;

  /** Null if there is none. */
  private final Skin skin;

  private final String origin;
  private final int atoms;
  private final int centers;
  private final double[] wrapped;
  private final double[] cellsAway;
  private final Candidates[] candidates;

  /** What each atom's crossings of cell faces since the search add to an image code. */
  private final int[] crossed;

  private Cell cell;
  private double[] basis;
  private double[] dual;
  private Images images;
  private CellList bins;

  private int searches;

  /** Lengths are in Å. A skin of zero suits atoms that stay where they are. */
  public NeighborList(Structure structure, double cutoff, double skin) {
    this(structure, cutoff, skin, structure.size());
  }

  /** Only so many atoms, from the first, have edges of their own. */
  @Internal
  public NeighborList(Structure structure, double cutoff, double skin, int centers) {
    if (!(cutoff > 0 && skin >= 0 && Double.isFinite(cutoff + skin))) {
      throw new KationException(
          "A neighbour list needs a positive cutoff and a skin of zero or more, not %s and %s Å."
              .formatted(cutoff, skin));
    }
    this.cutoff = cutoff;
    radius = cutoff + skin;
    this.centers = centers;
    origin = structure.origin();
    atoms = structure.size();
    wrapped = new double[3 * atoms];
    cellsAway = new double[3 * atoms];
    this.skin = skin == 0 ? null : new Skin(atoms, skin, radius);
    candidates = new Candidates[(atoms + Candidates.CENTERS - 1) / Candidates.CENTERS];
    Arrays.setAll(candidates, unused -> new Candidates());
    crossed = new int[atoms];
    update(structure.positions(), structure.cell());
  }

  /** All edges of a structure, coincident atoms included. */
  public static Edges edges(Structure structure, double cutoff) {
    return new NeighborList(structure, cutoff, 0).edges();
  }

  /** All edges at the current positions, coincident atoms included. */
  public Edges edges() {
    Edges edges = new Edges();
    for (int atom = 0; atom < atoms; atom++) {
      append(atom, cutoff, 0, edges);
    }
    return edges;
  }

  /** Moves the atoms, and searches again if a pair could have been missed. */
  public void update(double[] positions, Cell newCell) {
    if (positions.length != 3 * atoms) {
      throw new KationException(
          "%s has %s atoms, but %s coordinates were given."
              .formatted(origin, atoms, positions.length));
    }
    if (!newCell.equals(cell)) {
      images = new Images(newCell, radius, origin);
      cell = newCell;
      basis = cell.basis();
      dual = cell.reciprocal();
    }
    wrap(positions);
    if (skin == null
        || !skin.covers(positions, cell, images)
        || !skin.trackCrossings(cellsAway, crossed)) {
      search(positions);
    }
  }

  /**
   * Appends the edges of some centres. Several threads may do so at once.
   *
   * @param within at most the list's cutoff
   * @param offset added to every atom's number
   * @throws KationException if two atoms coincide
   */
  @Internal
  public void collect(int from, int to, double within, int offset, Edges edges) {
    for (int atom = from; atom < to; atom++) {
      int twin = append(atom, within, offset, edges);
      if (twin >= 0) {
        throw new KationException(
            "In %s, atoms %s and %s (counting from 0) are at the same place; remove or move one."
                .formatted(origin, atom, twin));
      }
    }
  }

  /** The current positions, moved into the cell. */
  @Internal
  public double[] wrappedPositions() {
    return wrapped.clone();
  }

  public Cell cell() {
    return cell;
  }

  /** How errors name the structure. */
  public String origin() {
    return origin;
  }

  /** How often the candidates were searched for. */
  @Internal
  public int searches() {
    return searches;
  }

  /** Roughly the memory held, in bytes. */
  @Internal
  public long bytes() {
    long pairs = Arrays.stream(candidates).mapToLong(some -> some.pairs.length).sum();
    return 8 * pairs + (skin == null ? 56L : 104L) * atoms + 8L * images.shifts.length;
  }

  /** Returns an atom that coincides with this one, or −1. */
  private int append(int atom, double within, int offset, Edges edges) {
    Candidates some = candidatesOf(atom);
    int first = some.start[atom % Candidates.CENTERS];
    int end = some.start[atom % Candidates.CENTERS + 1];
    edges.reserve(end - first);
    int twin = -1;
    for (int from = first; from < end; from += Long.SIZE) {
      int count = Math.min(Long.SIZE, end - from);
      long near = measure(atom, some.pairs, from, count, within * within, edges.trial);
      for (; near != 0; near &= near - 1) {
        int n = Long.numberOfTrailingZeros(near);
        int other = (int) (some.pairs[from + n] >>> 32);
        twin = edges.trial[4 * n + 3] < COINCIDENT * COINCIDENT ? other : twin;
        edges.keepTrial(n, atom + offset, other + offset);
      }
    }
    return twin;
  }

  /** Writes each pair's vector and squared length, and returns a bit for each below the limit. */
  private long measure(int atom, long[] pairs, int from, int count, double limit, double[] out) {
    double[] shifts = images.shifts;
    double x = wrapped[3 * atom];
    double y = wrapped[3 * atom + 1];
    double z = wrapped[3 * atom + 2];
    int ownCrossings = crossed[atom];
    long near = 0;
    for (int n = 0; n < count; n++) {
      int other = (int) (pairs[from + n] >>> 32);
      int image = 3 * ((int) pairs[from + n] + crossed[other] - ownCrossings);
      double dx = wrapped[3 * other] - x + shifts[image];
      double dy = wrapped[3 * other + 1] - y + shifts[image + 1];
      double dz = wrapped[3 * other + 2] - z + shifts[image + 2];
      double squared = dx * dx + dy * dy + dz * dz;
      out[4 * n] = dx;
      out[4 * n + 1] = dy;
      out[4 * n + 2] = dz;
      out[4 * n + 3] = squared;
      near |= (long) Edges.below(squared, limit) << n;
    }
    return near;
  }

  private void wrap(double[] positions) {
    for (int i = 0; i < positions.length; i += 3) {
      double x = positions[i];
      double y = positions[i + 1];
      double z = positions[i + 2];
      if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < 1e12)) {
        throw new KationException(
            "In %s, atom %s is at (%s, %s, %s) Å; give it a finite position near the others."
                .formatted(origin, i / 3, x, y, z));
      }
      for (int axis = 0; axis < 3; axis++) {
        double along = dual[3 * axis] * x + dual[3 * axis + 1] * y + dual[3 * axis + 2] * z;
        cellsAway[i + axis] = cell.isPeriodic(axis) ? Math.floor(along) : 0;
      }
      for (int k = 0; k < 3; k++) {
        double shift =
            cellsAway[i] * basis[k]
                + cellsAway[i + 1] * basis[3 + k]
                + cellsAway[i + 2] * basis[6 + k];
        wrapped[i + k] = positions[i + k] - shift;
      }
    }
  }

  private void search(double[] positions) {
    bins = bins == null ? new CellList(atoms, radius) : bins;
    bins.sort(wrapped, cell, images);
    for (Candidates some : candidates) {
      some.outdate();
    }
    if (skin != null) {
      skin.renew(positions, cellsAway, cell, images);
      Arrays.fill(crossed, 0);
    } else {
      for (int atom = 0; atom < atoms; atom += Candidates.CENTERS) {
        candidatesOf(atom);
      }
      // Lists that never move are kept by the thousand, and their bins need not be.
      bins = searches == 0 ? null : bins;
    }
    searches++;
  }

  private Candidates candidatesOf(int atom) {
    Candidates some = candidates[atom / Candidates.CENTERS];
    if (!some.isCurrent()) {
      some.search(bins, atom - atom % Candidates.CENTERS, centers, origin);
    }
    return some;
  }
}
