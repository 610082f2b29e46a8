package dev.kation.graph;

import dev.kation.support.Internal;

/**
 * Sends each row of a domain to a slot of a coarser one: a target row, and one of the equal bins
 * into which that row's columns are divided. Gathering reads the slot; a segment sum adds to it.
 *
 * @param species how many species, or bonds of an atom, the bins tell apart
 */
@Internal
public record Index(Domain from, Target target, Bin bin, int species) {
  /** The row that a row points to. */
  public enum Target {
    GLOBAL,
    FRAME,
    CENTER,
    NEIGHBOR,
    /** One of a triplet's two edges, or the edge that a filtered one is among its parent's. */
    FIRST,
    SECOND
  }

  /** What chooses the bin. A pair is numbered centre × species + neighbour. */
  public enum Bin {
    NONE,
    CENTER_SPECIES,
    NEIGHBOR_SPECIES,
    SPECIES_PAIR,
    /** The number of bonds from centre to neighbour, up to three; otherwise zero. */
    SEPARATION,
    /** Which of its centre's bonds an edge is, from one; otherwise zero. */
    BOND;

    public boolean needsBonds() {
      return this == SEPARATION || this == BOND;
    }
  }

  public Index {
    boolean edge = from.kind() == Domain.Kind.EDGE;
    boolean reachable =
        switch (target) {
          case GLOBAL -> from.kind() != Domain.Kind.GLOBAL;
          case FRAME -> from.isAtomic();
          case CENTER -> from.isRagged();
          case NEIGHBOR -> edge;
          case FIRST -> from.source() != null;
          case SECOND -> from.kind() == Domain.Kind.TRIPLET;
        };
    boolean binnable =
        switch (bin) {
          case NONE -> true;
          case CENTER_SPECIES -> from.isAtomic();
          case NEIGHBOR_SPECIES, SPECIES_PAIR, SEPARATION, BOND -> edge;
        };
    if (!reachable || !binnable || species < 1) {
      throw new GraphException("a value per " + from + " has no " + target + " by " + bin);
    }
  }

  public static Index of(Domain from, Target target) {
    return new Index(from, target, Bin.NONE, 1);
  }

  public Domain to() {
    return switch (target) {
      case GLOBAL -> Domain.GLOBAL;
      case FRAME -> Domain.FRAME;
      case CENTER, NEIGHBOR -> Domain.ATOM;
      case FIRST, SECOND -> from.source();
    };
  }

  public int bins() {
    return switch (bin) {
      case NONE -> 1;
      case CENTER_SPECIES, NEIGHBOR_SPECIES -> species;
      case SPECIES_PAIR -> species * species;
      case SEPARATION -> 4;
      case BOND -> species + 1;
    };
  }

  /** Whether every row shares one slot. */
  public boolean isBroadcast() {
    return target == Target.GLOBAL && bins() == 1;
  }

  /** Whether a row and its target belong to the same atom. */
  public boolean isLocal() {
    return target == Target.CENTER || target == Target.FIRST || target == Target.SECOND;
  }
}
