package dev.kation.backend.simd;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A sum of products of at most two columns. Sums, products and sparse maps all become one. */
final class Polynomial {
  /** A product: {@code b} is null in a linear term, and {@code a} too in the constant. */
  record Monomial(Column a, Column b) {}

  final Map<Monomial, Double> terms = new LinkedHashMap<>();

  Polynomial add(double factor, Scaled a, Scaled b) {
    Monomial monomial =
        a.column() == null ? new Monomial(b.column(), null) : new Monomial(a.column(), b.column());
    add(monomial, factor * a.factor() * b.factor());
    return this;
  }

  /** The value, if it needs no arithmetic; otherwise null. */
  Scaled trivial() {
    if (terms.isEmpty()) {
      return Scaled.ZERO;
    }
    Monomial first = terms.keySet().iterator().next();
    return terms.size() == 1 && first.b == null ? new Scaled(terms.get(first), first.a) : null;
  }

  /** Replaces each linear term that nothing else uses by that column's own polynomial. */
  void absorbSingleUses() {
    Map<Monomial, Double> before = new LinkedHashMap<>(terms);
    terms.clear();
    before.forEach(
        (monomial, factor) -> {
          Column a = monomial.a;
          if (a != null && monomial.b == null && a.uses == 1 && a.item.polynomial != null) {
            a.item.polynomial.terms.forEach((inner, scale) -> add(inner, factor * scale));
          } else {
            add(monomial, factor);
          }
        });
  }

  List<Column> operands() {
    List<Column> columns = new ArrayList<>();
    for (Monomial monomial : terms.keySet()) {
      if (monomial.a != null) {
        columns.add(monomial.a);
      }
      if (monomial.b != null) {
        columns.add(monomial.b);
      }
    }
    return columns;
  }

  private void add(Monomial monomial, double factor) {
    if (factor != 0) {
      Monomial swapped = new Monomial(monomial.b, monomial.a);
      terms.merge(terms.containsKey(swapped) ? swapped : monomial, factor, Double::sum);
    }
  }
}
