package dev.kation.neighbors;

import dev.kation.structure.Elements;
import dev.kation.structure.Property;
import dev.kation.structure.Structure;
import dev.kation.support.Internal;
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
  @Internal public static final int FARTHEST = 3;
  private static final double STRETCH = 1.25;

  /** A bond to an atom, with the vector to it in Å. */
  public record Bond(int atom, double[] vector) {}

  private record Path(int atom, int bonds, double[] vector) {}

  private final NearestImage nearest;

  /** Each atom's bonded partners and then the farther ones, with their numbers of bonds. */
  private final int[][] partners;

  private final int[][] separations;

  public Bonds(Structure structure) {
    nearest = new NearestImage(structure.cell());
    List<List<Bond>> direct = direct(structure);
    partners = new int[structure.size()][];
    separations = new int[structure.size()][];
    for (int atom = 0; atom < partners.length; atom++) {
      List<Path> paths = paths(atom, direct, structure.origin());
      partners[atom] = paths.stream().mapToInt(Path::atom).toArray();
      separations[atom] = paths.stream().mapToInt(Path::bonds).toArray();
    }
  }

  /** Each atom's bonds. */
  public static List<List<Bond>> direct(Structure structure) {
    List<List<Bond>> direct =
        Stream.<List<Bond>>generate(ArrayList::new).limit(structure.size()).toList();
    if (structure.columns().containsKey(Structure.BONDS)) {
      addListed(structure, direct);
    } else {
      addClose(structure, direct);
    }
    return direct;
  }

  /** The column that lists each atom's partners. */
  @Internal
  public static Property column(List<List<Integer>> partners) {
    int width = Math.max(1, partners.stream().mapToInt(List::size).max().orElse(0));
    double[] numbers = new double[width * partners.size()];
    Arrays.setAll(
        numbers,
        i ->
            i % width < partners.get(i / width).size()
                ? partners.get(i / width).get(i % width)
                : -1);
    return new Property(Property.Type.INTEGER, width, numbers, List.of());
  }

  /** An edge's position among its centre's partners, of which the bonded come first; or −1. */
  @Internal
  public int find(int center, int neighbor, double[] vectors, int edge) {
    int[] own = partners[center];
    for (int k = 0; k < own.length; k++) {
      if (own[k] == neighbor) {
        return nearest.holds(vectors, 3 * edge) ? k : -1;
      }
    }
    return -1;
  }

  /** The number of bonds to the partner at a position. */
  @Internal
  public int separation(int center, int position) {
    return separations[center][position];
  }

  private List<Path> paths(int start, List<List<Bond>> direct, String origin) {
    Map<Integer, Path> reached = new LinkedHashMap<>();
    List<Path> front = List.of(new Path(start, 0, new double[3]));
    for (int bonds = 1; bonds <= FARTHEST; bonds++) {
      List<Path> next = new ArrayList<>();
      for (Path from : front) {
        for (Bond bond : direct.get(from.atom)) {
          double[] v = {
            from.vector[0] + bond.vector[0],
            from.vector[1] + bond.vector[1],
            from.vector[2] + bond.vector[2]
          };
          if (!nearest.holds(v, 0)) {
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

  private static void addClose(Structure structure, List<List<Bond>> direct) {
    double[] reach =
        structure.species().stream()
            .mapToDouble(s -> STRETCH * Elements.covalentRadius(s))
            .toArray();
    Edges edges = NeighborList.edges(structure, 2 * Arrays.stream(reach).max().orElse(1));
    for (int e = 0; e < edges.count; e++) {
      if (edges.length(e) < reach[edges.center[e]] + reach[edges.neighbor[e]]) {
        double[] vector = Arrays.copyOfRange(edges.vectors, 3 * e, 3 * e + 3);
        direct.get(edges.center[e]).add(new Bond(edges.neighbor[e], vector));
      }
    }
  }

  private static void addListed(Structure structure, List<List<Bond>> direct) {
    Property column = structure.columns().get(Structure.BONDS);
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
      int partner = (int) other;
      if (partner >= 0 && direct.get(atom).stream().noneMatch(bond -> bond.atom == partner)) {
        direct.get(atom).add(new Bond(partner, structure.cell().between(x, atom, partner)));
        direct.get(partner).add(new Bond(atom, structure.cell().between(x, partner, atom)));
      }
    }
  }
}
