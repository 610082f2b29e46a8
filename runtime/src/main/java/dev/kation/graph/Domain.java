package dev.kation.graph;

import dev.kation.support.Internal;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * What the rows of a value stand for. Their number is known only at run time.
 *
 * @param cutoff the longest edge in Å; zero for the other kinds
 * @param species of selected atoms. Of triplets it is the centre's and, if there are three, the
 *     neighbours', with {@link #ANY} for any
 * @param filter narrows edges, or those of triplets, to a part of other edges; or null
 */
@Internal
public record Domain(Kind kind, double cutoff, List<Integer> species, Filter filter) {
  public static final int ANY = -1;

  /** From coarse to fine. {@code GLOBAL} has one row, and holds the parameters. */
  public enum Kind {
    GLOBAL,
    FRAME,
    ATOM,
    /** The atoms of some species. */
    SELECTED,
    EDGE,
    TRIPLET
  }

  /** Which molecules the two ends of an edge belong to. */
  public enum Ends {
    ANYWHERE,
    IN_ONE_MOLECULE,
    IN_TWO_MOLECULES
  }

  /** The edges of a parent that join these species. An empty list allows any. */
  public record Filter(Domain parent, List<Integer> centers, List<Integer> neighbors, Ends ends) {
    public Filter {
      centers = List.copyOf(centers);
      neighbors = List.copyOf(neighbors);
    }
  }

  public static final Domain GLOBAL = new Domain(Kind.GLOBAL, 0, List.of(), null);
  public static final Domain FRAME = new Domain(Kind.FRAME, 0, List.of(), null);
  public static final Domain ATOM = new Domain(Kind.ATOM, 0, List.of(), null);

  public Domain {
    species = List.copyOf(species);
    if ((kind == Kind.EDGE || kind == Kind.TRIPLET) && !(cutoff > 0 && Double.isFinite(cutoff))) {
      throw new GraphException("a cutoff must be a positive length, not " + cutoff + " Å");
    }
    if (filter != null && !(filter.parent.kind == Kind.EDGE && cutoff <= filter.parent.cutoff)) {
      throw new GraphException(
          "edges within %s Å are no part of each %s; shorten the cutoff"
              .formatted(cutoff, filter.parent));
    }
  }

  public static Domain selected(List<Integer> species) {
    return new Domain(Kind.SELECTED, 0, species, null);
  }

  /** Ordered pairs of a centre and a neighbour closer than the cutoff, images included. */
  public static Domain edges(double cutoff) {
    return new Domain(Kind.EDGE, cutoff, List.of(), null);
  }

  /** Those of these edges that are shorter than a cutoff and join these species. */
  public Domain filtered(double within, List<Integer> centers, List<Integer> neighbors) {
    return new Domain(
        Kind.EDGE, within, List.of(), new Filter(this, centers, neighbors, Ends.ANYWHERE));
  }

  public Domain filtered(Ends ends) {
    return new Domain(Kind.EDGE, cutoff, List.of(), new Filter(this, List.of(), List.of(), ends));
  }

  /** The same with every cutoff so much longer. */
  public Domain widened(double skin) {
    Filter wider =
        filter == null
            ? null
            : new Filter(
                filter.parent.widened(skin), filter.centers, filter.neighbors, filter.ends);
    return cutoff > 0 ? new Domain(kind, cutoff + skin, species, wider) : this;
  }

  /** Whether its rows depend on the structure's molecules. */
  public boolean needsMolecules() {
    return filter != null && (filter.ends != Ends.ANYWHERE || filter.parent.needsMolecules());
  }

  /** The unordered pairs of these edges that share a centre. */
  public Domain triplets(List<Integer> ofSpecies) {
    return new Domain(Kind.TRIPLET, cutoff, ofSpecies, filter);
  }

  /** The edges that triplets or filtered edges are made from; otherwise null. */
  public Domain source() {
    return kind == Kind.TRIPLET
        ? new Domain(Kind.EDGE, cutoff, List.of(), filter)
        : filter == null ? null : filter.parent;
  }

  /** Whether each row belongs to one atom. */
  public boolean isAtomic() {
    return kind != Kind.GLOBAL && kind != Kind.FRAME;
  }

  /** Whether an atom may have any number of rows. */
  public boolean isRagged() {
    return isAtomic() && kind != Kind.ATOM;
  }

  /** Whether a system of these species can have a row. */
  public boolean occursAmong(Set<Integer> present) {
    boolean own =
        kind == Kind.SELECTED
            ? overlaps(species, present)
            : species.stream().allMatch(s -> s == ANY || present.contains(s));
    return own
        && (filter == null
            || (overlaps(filter.centers, present)
                && overlaps(filter.neighbors, present)
                && filter.parent.occursAmong(present)));
  }

  private static boolean overlaps(List<Integer> allowed, Set<Integer> present) {
    return allowed.isEmpty() || !Collections.disjoint(allowed, present);
  }

  @Override
  public String toString() {
    String name = kind == Kind.SELECTED ? "selected atom" : kind.name().toLowerCase(Locale.ROOT);
    return (filter == null ? "" : "filtered ")
        + name
        + (cutoff > 0 ? " within " + cutoff + " Å" : "");
  }
}
