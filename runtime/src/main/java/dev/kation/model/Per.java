package dev.kation.model;

/** The type arguments of {@link Feature}: what a feature has one row for. */
public interface Per {
  /** A particle of any species. */
  interface Atom extends Per {}

  /** An atom of the species that were selected. */
  interface Selected extends Per {}

  /** A centre with one of its neighbours. */
  interface Edge extends Per {}

  /** A centre with two of its neighbours. */
  interface Triplet extends Per {}

  /** A whole structure. */
  interface Frame extends Per {}

  /** Weights and constants, which can stand in for a feature of any other kind. */
  interface Global extends Atom, Selected, Edge, Triplet, Frame {}
}
