package dev.kation.model;

import dev.kation.graph.AngularSum;
import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Ops;
import dev.kation.structure.Species;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/** The edges within a cutoff: each pair twice, once from either atom as the centre. */
public final class Neighbors {
  private final ModelBuilder model;
  private final Domain domain;

  Neighbors(ModelBuilder model, double cutoff) {
    this.model = model;
    domain = Domain.edges(cutoff);
  }

  public ModelBuilder model() {
    return model;
  }

  /** In Å. */
  public double cutoff() {
    return domain.cutoff();
  }

  /** From centre to neighbour, in Å. */
  public Feature<Per.Edge> vector() {
    return new Feature<>(model, Ops.edgeVector(domain));
  }

  public Feature<Per.Edge> distance() {
    return vector().squared().sumColumns().sqrt();
  }

  /** The unit vector from centre to neighbour. */
  public Feature<Per.Edge> direction() {
    return vector().times(distance().reciprocal());
  }

  /** The centre's feature, on each of its edges. */
  public Feature<Per.Edge> center(Feature<? extends Per.Atom> x) {
    return model.gather(x, Index.of(domain, Index.Target.CENTER));
  }

  public Feature<Per.Edge> neighbor(Feature<? extends Per.Atom> x) {
    return model.gather(x, Index.of(domain, Index.Target.NEIGHBOR));
  }

  /** Each edge's entry in a table laid out as [centre's species][neighbour's species][column]. */
  public Feature<Per.Edge> perPair(Feature<Per.Global> table) {
    return model.gather(table, binned(Index.Target.GLOBAL, Index.Bin.SPECIES_PAIR));
  }

  /** A constant for each species of centre and of neighbour. */
  public Feature<Per.Edge> perPair(ToDoubleBiFunction<Species, Species> value) {
    double[] table =
        model.species().stream()
            .flatMapToDouble(
                a -> model.species().stream().mapToDouble(b -> value.applyAsDouble(a, b)))
            .toArray();
    return perPair(model.constant(table));
  }

  /** The sum over each centre's edges. */
  public Feature<Per.Atom> sum(Feature<? extends Per.Edge> x) {
    return model.segmentSum(x, Index.of(domain, Index.Target.CENTER));
  }

  /** One sum for each species of neighbour, laid out as [species][column]. */
  public Feature<Per.Atom> sumBySpecies(Feature<? extends Per.Edge> x) {
    return model.segmentSum(x, binned(Index.Target.CENTER, Index.Bin.NEIGHBOR_SPECIES));
  }

  /**
   * Each edge's entry among four: for atoms not joined by three bonds or fewer, and by 1, 2 and 3.
   */
  public Feature<Per.Edge> bySeparation(Feature<Per.Global> table) {
    return model.gather(table, new Index(domain, Index.Target.GLOBAL, Index.Bin.SEPARATION, 1));
  }

  /** The feature on each of an atom's bonds, side by side, with zeros for those that it lacks. */
  public Feature<Per.Atom> perBond(Feature<? extends Per.Edge> x, int valence) {
    Feature<Per.Atom> bins =
        model.segmentSum(x, new Index(domain, Index.Target.CENTER, Index.Bin.BOND, valence));
    return bins.slice(x.width(), bins.width());
  }

  /** The mean of a feature of the two atoms. */
  public Feature<Per.Edge> mean(Feature<? extends Per.Atom> x) {
    return center(x).plus(neighbor(x)).div(2);
  }

  public Feature<Per.Edge> geometricMean(Feature<? extends Per.Atom> x) {
    return center(x.sqrt()).times(neighbor(x.sqrt()));
  }

  public Triplets triplets() {
    return new Triplets(this);
  }

  /** Takes each radial factor's value on the edges, which may carry a weight of the neighbour. */
  public Feature<Per.Atom> angularSum(Feature<Per.Edge> factors, AngularSum sum) {
    Feature<Per.Edge> edges = Feature.concat(List.of(direction(), distance(), factors));
    return new Feature<>(model, Ops.angularSum(edges.node(), sum));
  }

  private Index binned(Index.Target target, Index.Bin bin) {
    return new Index(domain, target, bin, model.species().size());
  }
}
