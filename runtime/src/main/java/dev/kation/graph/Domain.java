package dev.kation.graph;

import java.util.List;
import java.util.Locale;

/**
 * What the rows of a value stand for. Their number is known only at run time.
 *
 * @param cutoff the longest edge in Å; zero for the other kinds
 * @param species narrows triplets to one species of centre and, if there are three, of neighbours
 */
public record Domain(Kind kind, double cutoff, List<Integer> species) {
  /** From coarse to fine. {@code GLOBAL} has one row, and holds the parameters. */
  public enum Kind {
    GLOBAL,
    FRAME,
    ATOM,
    EDGE,
    TRIPLET
  }

  public static final Domain GLOBAL = new Domain(Kind.GLOBAL, 0, List.of());
  public static final Domain FRAME = new Domain(Kind.FRAME, 0, List.of());
  public static final Domain ATOM = new Domain(Kind.ATOM, 0, List.of());

  public Domain {
    species = List.copyOf(species);
    if ((kind == Kind.EDGE || kind == Kind.TRIPLET) && !(cutoff > 0 && Double.isFinite(cutoff))) {
      throw new GraphException("a cutoff must be a positive length, not " + cutoff + " Å");
    }
  }

  /** Ordered pairs of a centre and a neighbour closer than the cutoff, images included. */
  public static Domain edges(double cutoff) {
    return new Domain(Kind.EDGE, cutoff, List.of());
  }

  /** Unordered pairs of a centre's edges. */
  public static Domain triplets(double cutoff, List<Integer> species) {
    return new Domain(Kind.TRIPLET, cutoff, species);
  }

  /** Whether each row belongs to one atom. */
  public boolean isAtomic() {
    return kind != Kind.GLOBAL && kind != Kind.FRAME;
  }

  @Override
  public String toString() {
    return kind.name().toLowerCase(Locale.ROOT) + (cutoff > 0 ? " within " + cutoff + " Å" : "");
  }
}
