package dev.kation.descriptors.symmetry;

import dev.kation.graph.AngularSum;
import dev.kation.graph.GraphException;
import dev.kation.graph.Radial;
import dev.kation.graph.Terms;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.structure.Species;
import dev.kation.support.Archive;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A set of symmetry functions. Each atom's row holds the functions of its own species, in the order
 * given; where a species has fewer than another, its last columns mean nothing. Their ranges in
 * training are recorded, and a prediction reports each function that leaves its range.
 */
public record SymmetryFunctions(List<SymmetryFunction> functions, Rescaling rescaling)
    implements Block {

  /** A radial factor on the edges, which several functions may share. */
  private record Factor(Radial radial, boolean weighted) {
    Factor(SymmetryFunction function) {
      this(function.radial(), function.isWeighted());
    }
  }

  public SymmetryFunctions {
    functions = List.copyOf(functions);
  }

  @Override
  public String name() {
    return "symmetryFunctions";
  }

  /** The functions of one species, in the order of its columns. */
  public List<SymmetryFunction> of(Species center) {
    return functions.stream().filter(f -> f.center().equals(center)).toList();
  }

  /** The set's recipe is this record as JSON, and its parameter {@code ranges} the statistics. */
  public Feature<Per.Atom> apply(ModelBuilder model) {
    return model.block(
        this,
        () -> {
          Feature<Per.Atom> raw = raw(model);
          model.recipe(Archive.toJson(this));
          List<List<String>> labels =
              model.species().stream()
                  .map(s -> of(s).stream().map(SymmetryFunction::toString).toList())
                  .toList();
          return rescaling.apply(raw, model.ranges(raw, labels));
        });
  }

  private Feature<Per.Atom> raw(ModelBuilder model) {
    List<Species> species = model.species();
    for (SymmetryFunction f : functions) {
      if (!species.contains(f.center()) || !species.containsAll(f.neighbors())) {
        throw new GraphException("'" + f + "' needs a species that is not among " + species);
      }
    }
    int width = species.stream().mapToInt(s -> of(s).size()).max().orElseThrow();
    return Stream.of(false, true)
        .map(angular -> functions.stream().filter(f -> f.isAngular() == angular).toList())
        .filter(part -> !part.isEmpty())
        .map(part -> sums(model, part, width))
        .reduce(Feature::plus)
        .orElseThrow(() -> new GraphException("there are no functions; give some"));
  }

  /** All the radial functions, or all the angular ones, in their columns. */
  private Feature<Per.Atom> sums(ModelBuilder model, List<SymmetryFunction> part, int width) {
    Neighbors near =
        model.neighbors(part.stream().mapToDouble(f -> f.radial().right()).max().orElseThrow());
    List<Factor> factors = part.stream().map(Factor::new).distinct().toList();
    Feature<Per.Edge> r = near.distance();
    Feature<Per.Edge> weight = near.perPair((center, neighbor) -> neighbor.atomicNumber());
    Feature<Per.Edge> values =
        Feature.concat(
            factors.stream()
                .map(f -> r.mapGraph(f.radial::of).times(f.weighted ? weight : weight.pow(0)))
                .toList());
    return part.get(0).isAngular()
        ? angular(near, factors, values, width)
        : radial(model, factors, near.sumBySpecies(values), width);
  }

  private Feature<Per.Atom> radial(
      ModelBuilder model, List<Factor> factors, Feature<Per.Atom> sums, int width) {
    List<Species> species = model.species();
    Terms.Builder terms = new Terms.Builder();
    for (int center = 0; center < species.size(); center++) {
      List<SymmetryFunction> own = of(species.get(center));
      for (int column = 0; column < own.size(); column++) {
        SymmetryFunction f = own.get(column);
        for (int neighbor = 0; neighbor < species.size() && !f.isAngular(); neighbor++) {
          if (f.isWeighted() || f.neighbors().contains(species.get(neighbor))) {
            terms.add(
                column, neighbor * factors.size() + factors.indexOf(new Factor(f)), center, 1);
          }
        }
      }
    }
    return sums.bilinear(model.oneHot(), width, terms.build());
  }

  private Feature<Per.Atom> angular(
      Neighbors near, List<Factor> factors, Feature<Per.Edge> values, int width) {
    List<Species> species = near.model().species();
    List<AngularSum.Function> sums = new ArrayList<>();
    List<Integer> columns = new ArrayList<>();
    for (Species center : species) {
      List<SymmetryFunction> own = of(center);
      for (int column = 0; column < own.size(); column++) {
        SymmetryFunction f = own.get(column);
        if (f.isAngular()) {
          List<Integer> kind = new ArrayList<>(List.of(species.indexOf(center)));
          f.neighbors().stream().map(species::indexOf).sorted().forEach(kind::add);
          if (!columns.contains(column)) {
            columns.add(column);
          }
          sums.add(
              new AngularSum.Function(
                  kind,
                  factors.indexOf(new Factor(f)),
                  f.angular(),
                  f.narrow(),
                  columns.indexOf(column)));
        }
      }
    }
    Terms.Builder placed = new Terms.Builder();
    for (int k = 0; k < columns.size(); k++) {
      placed.add(columns.get(k), k, 1);
    }
    List<Radial> radials = factors.stream().map(Factor::radial).toList();
    return near.angularSum(values, new AngularSum(radials, sums)).linear(width, placed.build());
  }

  @Override
  public String toString() {
    long angular = functions.stream().filter(SymmetryFunction::isAngular).count();
    return (functions.size() - angular) + " radial, " + angular + " angular";
  }
}
