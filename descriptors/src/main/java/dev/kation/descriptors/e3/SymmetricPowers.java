package dev.kation.descriptors.e3;

import dev.kation.graph.Terms;
import dev.kation.model.Feature;
import dev.kation.model.Per;
import dev.kation.support.Internal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The equivariant polynomials of a set of harmonic irreps, channel by channel: MACE's product basis
 * (Batatia et al., NeurIPS 2022, Eq. 10). Factors are coupled in the order of their degrees, and
 * the results orthonormalised in that order, which drops those that symmetry makes redundant.
 */
@Internal
public final class SymmetricPowers<D extends Per> {
  /** A product of inputs, by their sorted numbers, within one component of a result. */
  private record Monomial(int component, List<Integer> factors) {}

  private record Coupling(Irrep irrep, int lastDegree, Map<Monomial, Double> polynomial) {}

  private final int lMax;
  private final int size;
  private final Feature<D> inputs;

  /** Takes equal channels of every harmonic irrep up to its highest. */
  public SymmetricPowers(Equivariant<D> x) {
    lMax = x.irreps().size() - 1;
    size = (lMax + 1) * (lMax + 1);
    inputs = Feature.concat(Irrep.harmonics(lMax).stream().map(x::get).toList());
  }

  /** The basis of one order and irrep, each as [component][channel]. There may be none. */
  public List<Feature<D>> basis(int order, Irrep irrep) {
    List<Map<Monomial, Double>> basis = new ArrayList<>();
    couplings(order)
        .filter(c -> c.irrep.equals(irrep))
        .forEach(c -> orthonormalise(c.polynomial, basis));
    if (basis.isEmpty()) {
      return List.of();
    }
    List<List<Integer>> heads = new ArrayList<>();
    List<Terms.Term> terms = new ArrayList<>();
    for (int k = 0; k < basis.size(); k++) {
      for (Map.Entry<Monomial, Double> term : basis.get(k).entrySet()) {
        List<Integer> factors = term.getKey().factors;
        int out = k * irrep.size() + term.getKey().component;
        terms.add(
            new Terms.Term(
                out,
                number(factors, heads),
                factors.get(order - 1),
                term.getValue() * Math.sqrt(irrep.size())));
      }
    }
    return Equivariant.coupled(
            monomials(heads), heads.size(), inputs, size, basis.size() * irrep.size(), terms)
        .split(basis.size());
  }

  private Feature<D> monomials(List<List<Integer>> wanted) {
    if (wanted.get(0).isEmpty()) {
      return inputs.get(0).pow(0);
    }
    List<List<Integer>> heads = new ArrayList<>();
    List<Terms.Term> terms = new ArrayList<>();
    for (List<Integer> factors : wanted) {
      terms.add(
          new Terms.Term(terms.size(), number(factors, heads), factors.get(factors.size() - 1), 1));
    }
    return Equivariant.coupled(monomials(heads), heads.size(), inputs, size, wanted.size(), terms);
  }

  /** The place among the heads of all factors but the last. */
  private static int number(List<Integer> factors, List<List<Integer>> heads) {
    List<Integer> head = factors.subList(0, factors.size() - 1);
    if (!heads.contains(head)) {
      heads.add(head);
    }
    return heads.indexOf(head);
  }

  private Stream<Coupling> couplings(int order) {
    if (order == 0) {
      return Stream.of(new Coupling(Irrep.SCALAR, 0, Map.of(new Monomial(0, List.of()), 1.0)));
    }
    return couplings(order - 1)
        .flatMap(
            lower ->
                IntStream.rangeClosed(lower.lastDegree, lMax)
                    .boxed()
                    .flatMap(
                        l ->
                            lower.irrep.times(Irrep.harmonic(l)).stream()
                                .map(to -> extended(lower, l, to))));
  }

  private static Coupling extended(Coupling lower, int l, Irrep to) {
    Map<Monomial, Double> product = new LinkedHashMap<>();
    for (Terms.Term t : ClebschGordan.of(lower.irrep.degree(), l, to.degree())) {
      lower.polynomial.forEach(
          (monomial, factor) -> {
            if (monomial.component == t.a()) {
              List<Integer> factors =
                  Stream.concat(monomial.factors.stream(), Stream.of(l * l + t.b()))
                      .sorted()
                      .toList();
              product.merge(new Monomial(t.out(), factors), factor * t.factor(), Double::sum);
            }
          });
    }
    return new Coupling(to, l, product);
  }

  private static void orthonormalise(
      Map<Monomial, Double> polynomial, List<Map<Monomial, Double>> basis) {
    for (Map<Monomial, Double> earlier : basis) {
      double overlap = dot(polynomial, earlier);
      earlier.forEach(
          (monomial, factor) -> polynomial.merge(monomial, -overlap * factor, Double::sum));
    }
    polynomial.values().removeIf(factor -> Math.abs(factor) < 1e-10);
    double norm = Math.sqrt(dot(polynomial, polynomial));
    if (norm > 1e-6) {
      polynomial.replaceAll((monomial, factor) -> factor / norm);
      basis.add(polynomial);
    }
  }

  private static double dot(Map<Monomial, Double> a, Map<Monomial, Double> b) {
    return a.entrySet().stream()
        .mapToDouble(e -> e.getValue() * b.getOrDefault(e.getKey(), 0.0))
        .sum();
  }
}
