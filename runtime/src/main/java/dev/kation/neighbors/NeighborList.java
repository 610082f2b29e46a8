package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.structure.Matrix3;
import dev.kation.structure.Structure;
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

  private static final int MOST_NEIGHBORS = 200_000;

  private final double cutoff;
  private final double skin;
  private final String origin;
  private final int atoms;
  private final int centers;
  private final double[] wrapped;
  private final double[] cellsAway;
  private final int[] start;

  /** What each atom's crossings of cell faces since the search add to an image code. */
  private final int[] crossed;

  private Cell cell;
  private double[] basis;
  private double[] dual;
  private Images images;
  private Cell searchedCell;

  /** What maps the cell of the last search to the current one, and how much skin that leaves. */
  private double[] deformation;

  private double slack;
  private double[] searchedPositions;
  private double[] searchedCellsAway;
  private int[] candidates = new int[0];
  private int searches;

  /** Lengths are in Å. A skin of zero suits atoms that stay where they are. */
  public NeighborList(Structure structure, double cutoff, double skin) {
    this(structure, cutoff, skin, structure.size());
  }

  /** Only so many atoms, from the first, have edges of their own. */
  public NeighborList(Structure structure, double cutoff, double skin, int centers) {
    if (!(cutoff > 0 && skin >= 0 && Double.isFinite(cutoff + skin))) {
      throw new KationException(
          "A neighbour list needs a positive cutoff and a skin of zero or more, not %s and %s Å."
              .formatted(cutoff, skin));
    }
    this.cutoff = cutoff;
    this.skin = skin;
    this.centers = centers;
    origin = structure.origin();
    atoms = structure.size();
    wrapped = new double[3 * atoms];
    cellsAway = new double[3 * atoms];
    start = new int[atoms + 1];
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
      deform(newCell);
    }
    wrap(positions);
    if (searchedPositions == null || hasLeftSkin(positions) || !trackCrossings()) {
      search(positions);
    }
  }

  /** The candidates outlast a small strain, which uses up a part of the skin. */
  private void deform(Cell newCell) {
    Images newImages = new Images(newCell, cutoff + skin, origin);
    if (images == null || !newImages.hasCodesOf(images) || skin == 0) {
      searchedPositions = null;
    }
    images = newImages;
    cell = newCell;
    basis = cell.basis();
    dual = cell.reciprocal();
    if (searchedPositions != null) {
      deformation = Matrix3.times(Matrix3.transpose(searchedCell.reciprocal()), basis);
      double squaredStrain = 0;
      for (int k = 0; k < 9; k++) {
        double strain = deformation[k] - (k % 4 == 0 ? 1 : 0);
        squaredStrain += strain * strain;
      }
      slack = skin - Math.sqrt(squaredStrain) * (cutoff + skin);
    }
  }

  /**
   * Appends the edges of some centres. Several threads may do so at once.
   *
   * @param within at most the list's cutoff
   * @param offset added to every atom's number
   * @throws KationException if two atoms coincide
   */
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
  public int searches() {
    return searches;
  }

  /** Roughly the memory held, in bytes. */
  public long bytes() {
    return 4L * candidates.length + 104L * atoms + 8L * images.shifts.length;
  }

  /** Returns an atom that coincides with this one, or −1. */
  private int append(int atom, double within, int offset, Edges edges) {
    int end = start[atom + 1];
    edges.reserve((end - start[atom]) / 2);
    double[] shifts = images.shifts;
    double[] vectors = edges.vectors;
    int[] neighbors = edges.neighbor;
    double x = wrapped[3 * atom];
    double y = wrapped[3 * atom + 1];
    double z = wrapped[3 * atom + 2];
    double limit = within * within;
    int ownCrossings = crossed[atom];
    int count = edges.count;
    int twin = -1;
    for (int at = start[atom]; at < end; at += 2) {
      int other = candidates[at];
      int image = 3 * (candidates[at + 1] + crossed[other] - ownCrossings);
      double dx = wrapped[3 * other] - x + shifts[image];
      double dy = wrapped[3 * other + 1] - y + shifts[image + 1];
      double dz = wrapped[3 * other + 2] - z + shifts[image + 2];
      double squared = dx * dx + dy * dy + dz * dz;
      if (squared < COINCIDENT * COINCIDENT) {
        twin = other;
      }
      vectors[3 * count] = dx;
      vectors[3 * count + 1] = dy;
      vectors[3 * count + 2] = dz;
      neighbors[count] = other + offset;
      count += Edges.below(squared, limit);
    }
    Arrays.fill(edges.center, edges.count, count, atom + offset);
    edges.count = count;
    return twin;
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

  /** Whether the two longest displacements together exceed the skin. */
  private boolean hasLeftSkin(double[] positions) {
    double[] m = deformation;
    double longest = 0;
    double second = 0;
    for (int i = 0; i < positions.length; i += 3) {
      double x = searchedPositions[i];
      double y = searchedPositions[i + 1];
      double z = searchedPositions[i + 2];
      double dx = positions[i] - (x * m[0] + y * m[3] + z * m[6]);
      double dy = positions[i + 1] - (x * m[1] + y * m[4] + z * m[7]);
      double dz = positions[i + 2] - (x * m[2] + y * m[5] + z * m[8]);
      double squared = dx * dx + dy * dy + dz * dz;
      if (squared > second) {
        second = Math.min(squared, longest);
        longest = Math.max(squared, longest);
      }
    }
    return Math.sqrt(longest) + Math.sqrt(second) > slack;
  }

  /** Returns false if an atom has crossed more faces than the image codes allow for. */
  private boolean trackCrossings() {
    Arrays.fill(crossed, 0);
    for (int i = 0; i < cellsAway.length; i++) {
      double crossings = cellsAway[i] - searchedCellsAway[i];
      if (crossings != 0) {
        if (Math.abs(crossings) > 1) {
          return false;
        }
        crossed[i / 3] += ((int) crossings) * images.stride(i % 3);
      }
    }
    return true;
  }

  private void search(double[] positions) {
    searchedPositions = null;
    CellList bins = new CellList(wrapped, cell, cutoff + skin, images);
    for (int atom = 0; atom < atoms; atom++) {
      int count = atom < centers ? bins.search(atom) : 0;
      long end = start[atom] + 2L * count;
      if (count > MOST_NEIGHBORS || end > Integer.MAX_VALUE / 1.3) {
        throw new KationException(
            "%s has too many neighbours within %s Å (%s at atom %s); check its units and the cutoff."
                .formatted(origin, cutoff + skin, count, atom));
      }
      if (end > candidates.length) {
        candidates = Arrays.copyOf(candidates, (int) (end * 1.25));
      }
      for (int k = 0; k < count; k++) {
        candidates[start[atom] + 2 * k] = (int) (bins.found()[k] >>> 32);
        candidates[start[atom] + 2 * k + 1] = (int) bins.found()[k];
      }
      start[atom + 1] = (int) end;
    }
    Arrays.fill(crossed, 0);
    searchedPositions = positions.clone();
    searchedCellsAway = cellsAway.clone();
    searchedCell = cell;
    deformation = Matrix3.identity();
    slack = skin;
    searches++;
  }
}
