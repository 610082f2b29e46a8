package dev.kation.model;

import dev.kation.graph.AngularSum;
import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Ops;
import dev.kation.structure.Species;
import dev.kation.support.Internal;
import java.util.List;
import java.util.function.ToDoubleBiFunction;

/** The edges within a cutoff: each pair twice, once from either atom as the centre. */
public final class Neighbors {
  private final ModelBuilder model;
  private final Domain domain;

  Neighbors(ModelBuilder model, Domain domain) {
    this.model = model;
    this.domain = domain;
  }

  /** Those of these edges that are shorter than a cutoff in Å. */
  public Neighbors within(double cutoff) {
    return new Neighbors(model, domain.filtered(cutoff, List.of(), List.of()));
  }

  /** Those that also lead from one of some species to one of others. */
  public Neighbors within(double cutoff, List<Species> centers, List<Species> neighbors) {
    return new Neighbors(
        model, domain.filtered(cutoff, model.numbersOf(centers), model.numbersOf(neighbors)));
  }

  /** Those that stay within a molecule. */
  public Neighbors withinMolecules() {
    return new Neighbors(model, domain.filtered(Domain.Ends.IN_ONE_MOLECULE));
  }

  public Neighbors betweenMolecules() {
    return new Neighbors(model, domain.filtered(Domain.Ends.IN_TWO_MOLECULES));
  }

  /** A feature of the edges that these were filtered from, on these. */
  public Feature<Per.Edge> inherit(Feature<? extends Per.Edge> x) {
    return model.gather(x, Index.of(domain, Index.Target.FIRST));
  }

  /** The reverse, with zeros on the edges that were filtered out. */
  public Feature<Per.Edge> handBack(Feature<? extends Per.Edge> x) {
    return model.segmentSum(x, Index.of(domain, Index.Target.FIRST));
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
    return new Triplets(this, domain.triplets(List.of()));
  }

  /** The triplets whose two neighbours are of these species. */
  public Triplets triplets(Species a, Species b) {
    List<Integer> ends = model.numbersOf(List.of(a, b));
    return new Triplets(this, domain.triplets(List.of(Domain.ANY, ends.get(0), ends.get(1))));
  }

  /** Takes each radial factor's value on the edges, which may carry a weight of the neighbour. */
  @Internal
  public Feature<Per.Atom> angularSum(Feature<Per.Edge> factors, AngularSum sum) {
    Feature<Per.Edge> edges = Feature.concat(List.of(direction(), distance(), factors));
    return new Feature<>(model, Ops.angularSum(edges.node(), sum));
  }

  private Index binned(Index.Target target, Index.Bin bin) {
    return new Index(domain, target, bin, model.species().size());
  }
}
