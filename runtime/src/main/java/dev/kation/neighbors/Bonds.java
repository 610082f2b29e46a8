package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.structure.Elements;
import dev.kation.structure.Property;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Which atoms of a structure are bonded, and which are two or three bonds apart. Bonds are those in
 * its {@code bonds} column (partners counted from 0, and −1 for none), or else the pairs within a
 * quarter more than their covalent radii.
 */
public final class Bonds {
  public static final int FARTHEST = 3;
  public static final String COLUMN = "bonds";
  private static final double STRETCH = 1.25;

  private record Path(int atom, int bonds, double[] vector) {}

  private final Cell cell;
  private final double[] dual;

  /** Each atom's bonded partners and then the farther ones, with their numbers of bonds. */
  private final int[][] partners;

  private final int[][] separations;

  public Bonds(Structure structure) {
    cell = structure.cell();
    dual = cell.reciprocal();
    List<List<Path>> direct =
        Stream.<List<Path>>generate(ArrayList::new).limit(structure.size()).toList();
    if (structure.columns().containsKey(COLUMN)) {
      addListed(structure, direct);
    } else {
      addClose(structure, direct);
    }
    partners = new int[structure.size()][];
    separations = new int[structure.size()][];
    for (int atom = 0; atom < partners.length; atom++) {
      List<Path> paths = paths(atom, direct, structure.origin());
      partners[atom] = paths.stream().mapToInt(Path::atom).toArray();
      separations[atom] = paths.stream().mapToInt(Path::bonds).toArray();
    }
  }

  /** An edge's position among its centre's partners, of which the bonded come first; or −1. */
  public int find(int center, int neighbor, double[] vectors, int edge) {
    int[] own = partners[center];
    for (int k = 0; k < own.length; k++) {
      if (own[k] == neighbor) {
        return isNearestImage(vectors, 3 * edge) ? k : -1;
      }
    }
    return -1;
  }

  /** The number of bonds to the partner at a position. */
  public int separation(int center, int position) {
    return separations[center][position];
  }

  private List<Path> paths(int start, List<List<Path>> direct, String origin) {
    Map<Integer, Path> reached = new LinkedHashMap<>();
    List<Path> front = List.of(new Path(start, 0, new double[3]));
    for (int bonds = 1; bonds <= FARTHEST; bonds++) {
      List<Path> next = new ArrayList<>();
      for (Path from : front) {
        for (Path bond : direct.get(from.atom)) {
          double[] v = {
            from.vector[0] + bond.vector[0],
            from.vector[1] + bond.vector[1],
            from.vector[2] + bond.vector[2]
          };
          if (!isNearestImage(v, 0)) {
            throw new KationException(
                "In %s, the bonds from atom %s to atom %s span over half the cell; use a supercell."
                    .formatted(origin, start, bond.atom));
          }
          Path path = new Path(bond.atom, bonds, v);
          if (bond.atom != start && reached.putIfAbsent(bond.atom, path) == null) {
            next.add(path);
          }
        }
      }
      front = next;
    }
    return List.copyOf(reached.values());
  }

  private static void addClose(Structure structure, List<List<Path>> direct) {
    double[] reach =
        structure.species().stream()
            .mapToDouble(s -> STRETCH * Elements.covalentRadius(s))
            .toArray();
    Edges edges = NeighborList.edges(structure, 2 * Arrays.stream(reach).max().orElse(1));
    for (int e = 0; e < edges.count; e++) {
      if (edges.length(e) < reach[edges.center[e]] + reach[edges.neighbor[e]]) {
        double[] vector = Arrays.copyOfRange(edges.vectors, 3 * e, 3 * e + 3);
        direct.get(edges.center[e]).add(new Path(edges.neighbor[e], 1, vector));
      }
    }
  }

  private void addListed(Structure structure, List<List<Path>> direct) {
    Property column = structure.columns().get(COLUMN);
    double[] x = structure.positions();
    for (int i = 0; i < column.size(); i++) {
      int atom = i / column.width();
      double other = column.isNumeric() ? column.numbers()[i] : Double.NaN;
      if (!(other >= -1
          && other < structure.size()
          && other == Math.rint(other)
          && other != atom)) {
        throw new KationException(
            "In %s, the bonds of atom %s are not other atoms; count them from 0, and pad with -1."
                .formatted(structure.origin(), atom));
      }
      if (other >= 0) {
        direct.get(atom).add(new Path((int) other, 1, nearest(x, atom, (int) other)));
        direct.get((int) other).add(new Path(atom, 1, nearest(x, (int) other, atom)));
      }
    }
  }

  private double[] nearest(double[] x, int from, int to) {
    double[] v = new double[3];
    Arrays.setAll(v, k -> x[3 * to + k] - x[3 * from + k]);
    double[] basis = cell.basis();
    for (int axis = 0; axis < 3; axis++) {
      double cells = Math.rint(fraction(v, 0, axis));
      for (int k = 0; k < 3; k++) {
        v[k] -= cells * basis[3 * axis + k];
      }
    }
    return v;
  }

  private boolean isNearestImage(double[] v, int at) {
    return Math.abs(fraction(v, at, 0)) < 0.5
        && Math.abs(fraction(v, at, 1)) < 0.5
        && Math.abs(fraction(v, at, 2)) < 0.5;
  }

  private double fraction(double[] v, int at, int axis) {
    double along =
        dual[3 * axis] * v[at] + dual[3 * axis + 1] * v[at + 1] + dual[3 * axis + 2] * v[at + 2];
    return cell.isPeriodic(axis) ? along : 0;
  }
}
