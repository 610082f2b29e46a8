package dev.kation.backend.simd;

import dev.kation.graph.Domain;
import java.util.ArrayList;
import java.util.List;

/**
 * The layout of the buffers in which a block keeps columns between stages. Each domain has a page
 * that a thread reuses for every block, and one per block that lasts between phases. A page holds
 * tile after tile, and a tile slot after slot.
 */
final class Pages {
  /** The number of the atoms' domain. */
  static final int ATOMS = 0;

  final List<Domain> domains = new ArrayList<>(List.of(Domain.ATOM));
  private final List<Integer> slots = new ArrayList<>(List.of(0, 0));

  int count() {
    return slots.size();
  }

  int domainId(Domain domain) {
    if (!domains.contains(domain)) {
      if (domain.source() != null) {
        domainId(domain.source());
      }
      domains.add(domain);
      slots.addAll(List.of(0, 0));
    }
    return domains.indexOf(domain);
  }

  static int page(int domainId, boolean lasting) {
    return 2 * domainId + (lasting ? 1 : 0);
  }

  static int domainOf(int page) {
    return page / 2;
  }

  int pageOf(Column column) {
    return page(domainId(column.domain), column.lasting);
  }

  int slots(int page) {
    return slots.get(page);
  }

  /** Gives places to a step's outputs that need one. */
  void place(Step step) {
    if (step.kind.writesPage()) {
      placeTogether(step);
      return;
    }
    for (Column column : step.outputs()) {
      if (column.kept) {
        column.slot = reserve(pageOf(column), 1);
      }
    }
  }

  /** What passes between domains lies bin after bin, and in a bin column after column. */
  private void placeTogether(Step step) {
    List<Column> outputs = step.outputs();
    boolean anyLasting = outputs.stream().anyMatch(column -> column.lasting);
    outputs.forEach(column -> column.lasting = anyLasting);
    int width = step.items.size();
    int first = reserve(pageOf(outputs.get(0)), width * step.bins());
    for (int k = 0; k < width; k++) {
      List<Column> bins = step.items.get(k).outputs;
      for (int bin = 0; bin < bins.size(); bin++) {
        bins.get(bin).slot = first + bin * width + k;
      }
    }
  }

  private int reserve(int page, int count) {
    return slots.set(page, slots.get(page) + count);
  }
}
