package dev.kation.model;

import dev.kation.graph.Domain;
import dev.kation.graph.Index;

/**
 * Each unordered pair of an atom's edges, once. Which edge is the first is arbitrary, so a feature
 * that is summed must treat both alike.
 */
public final class Triplets {
  private final Neighbors near;
  private final Domain domain;

  Triplets(Neighbors near, Domain domain) {
    this.near = near;
    this.domain = domain;
  }

  public Neighbors edges() {
    return near;
  }

  public Feature<Per.Triplet> first(Feature<? extends Per.Edge> x) {
    return near.model().gather(x, Index.of(domain, Index.Target.FIRST));
  }

  public Feature<Per.Triplet> second(Feature<? extends Per.Edge> x) {
    return near.model().gather(x, Index.of(domain, Index.Target.SECOND));
  }

  public Feature<Per.Triplet> center(Feature<? extends Per.Atom> x) {
    return near.model().gather(x, Index.of(domain, Index.Target.CENTER));
  }

  /** The product of a feature on the two edges. */
  public Feature<Per.Triplet> both(Feature<? extends Per.Edge> x) {
    return first(x).times(second(x));
  }

  /** Of the angle at the centre. */
  public Feature<Per.Triplet> cosine() {
    return both(near.direction()).sumColumns();
  }

  /** For each edge, the sum over the triplets that it is part of. */
  public Feature<Per.Edge> sumOntoEdges(Feature<? extends Per.Triplet> x) {
    Feature<Per.Edge> asFirst = near.model().segmentSum(x, Index.of(domain, Index.Target.FIRST));
    return asFirst.plus(near.model().segmentSum(x, Index.of(domain, Index.Target.SECOND)));
  }

  /** The sum over each centre's triplets. */
  public Feature<Per.Atom> sum(Feature<? extends Per.Triplet> x) {
    return near.model().segmentSum(x, Index.of(domain, Index.Target.CENTER));
  }
}
