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
  final List<Domain> domains = new ArrayList<>(List.of(Domain.ATOM));
  private final List<Integer> slots = new ArrayList<>(List.of(0, 0));

  int count() {
    return slots.size();
  }

  int domainId(Domain domain) {
    if (!domains.contains(domain)) {
      domains.add(domain);
      slots.addAll(List.of(0, 0));
    }
    return domains.indexOf(domain);
  }

  static int page(int domainId, boolean lasting) {
    return 2 * domainId + (lasting ? 1 : 0);
  }

  int pageOf(Column column) {
    return page(domainId(column.domain), column.lasting);
  }

  int slots(int page) {
    return slots.get(page);
  }

  /** Gives places to a step's outputs that need one. Those born in a page lie side by side. */
  void place(Step step) {
    List<Column> outputs = step.outputs();
    boolean together = step.kind.writesPage();
    boolean anyLasting = outputs.stream().anyMatch(column -> column.lasting);
    for (Column column : outputs) {
      if (together || column.kept) {
        column.lasting |= together && anyLasting;
        int page = pageOf(column);
        column.slot = slots.get(page);
        slots.set(page, column.slot + (step.kind == Step.Kind.PUBLISH ? step.index.bins() : 1));
      }
    }
  }
}
