package dev.kation.backend.simd;

import static dev.kation.backend.simd.kernels.PolynomialCode.NONE;

import dev.kation.backend.simd.kernels.Kernels;
import dev.kation.backend.simd.kernels.PolynomialCode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Writes the code of consecutive polynomials, and gives their results registers. */
final class PolynomialWriter {
  private static final Polynomial.Monomial CONSTANT = new Polynomial.Monomial(null, null);

  private final Kernels kernels;
  private final Registers registers;
  private final IntStream.Builder a = IntStream.builder();
  private final IntStream.Builder b = IntStream.builder();
  private final IntStream.Builder out = IntStream.builder();
  private final DoubleStream.Builder factors = DoubleStream.builder();
  private final DoubleStream.Builder constants = DoubleStream.builder();

  private PolynomialWriter(Kernels kernels, Registers registers) {
    this.kernels = kernels;
    this.registers = registers;
  }

  static PolynomialCode write(List<Step.Item> items, Kernels kernels, Registers registers) {
    PolynomialWriter writer = new PolynomialWriter(kernels, registers);
    items.forEach(writer::add);
    return new PolynomialCode(
        writer.a.build().toArray(),
        writer.b.build().toArray(),
        writer.out.build().toArray(),
        kernels.narrow(writer.factors.build().toArray()),
        kernels.narrow(writer.constants.add(0).build().toArray()));
  }

  private void add(Step.Item item) {
    Map<Polynomial.Monomial, Double> terms = new LinkedHashMap<>(item.polynomial.terms);
    double constant = terms.getOrDefault(CONSTANT, 0.0);
    terms.remove(CONSTANT);
    if (terms.isEmpty()) {
      // Only a term can store.
      terms.put(CONSTANT, 0.0);
    }
    terms.forEach(
        (product, factor) -> {
          a.add(product.a() == null ? kernels.ones() : registers.of(product.a()));
          b.add(product.b() == null ? NONE : registers.of(product.b()));
          factors.add(factor);
          constants.add(constant);
        });
    IntStream.range(1, terms.size()).forEach(unused -> out.add(NONE));
    registers.release(item.inputs());
    Column output = item.outputs.get(0);
    out.add(registers.isPinned(output) ? -registers.of(output) : registers.allocate(output));
  }
}
