package dev.kation.descriptors.symmetry;

import dev.kation.graph.Angular;
import dev.kation.graph.Radial;
import dev.kation.structure.Species;
import dev.kation.support.KationException;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/**
 * One descriptor of the atoms of a species: Σ R(r_ij), or Σ R(r_ij) R(r_ik) A(θ) over unordered
 * pairs of neighbours.
 *
 * @param neighbors one species, or two for an angular function; or none, and then every neighbour
 *     counts with its atomic number as a weight (wACSF)
 * @param angular null for a radial function
 * @param narrow whether an angular function has the factor R(r_jk) too
 */
public record SymmetryFunction(
    Species center, List<Species> neighbors, Radial radial, Angular angular, boolean narrow) {

  public SymmetryFunction {
    Objects.requireNonNull(center);
    Objects.requireNonNull(radial);
    neighbors =
        neighbors.stream()
            .sorted(Comparator.comparing(Species::atomicNumber).thenComparing(Species::symbol))
            .toList();
    if (!neighbors.isEmpty() && neighbors.size() != (angular == null ? 1 : 2)) {
      throw new KationException(
          ("A symmetry function of %s has the neighbours %s; give a radial one a single species,"
                  + " an angular one two, and a weighted one none.")
              .formatted(center, neighbors));
    }
    narrow &= angular != null;
  }

  public boolean isAngular() {
    return angular != null;
  }

  public boolean isWeighted() {
    return neighbors.isEmpty();
  }

  @Override
  public String toString() {
    String around =
        isWeighted()
            ? "weighted"
            : neighbors.stream().map(Species::symbol).collect(Collectors.joining(","));
    String kind = !isAngular() ? "radial" : narrow ? "narrow" : "wide";
    return "%s–%s %s, %s%s"
        .formatted(center, around, kind, radial, isAngular() ? ", " + angular : "");
  }
}
