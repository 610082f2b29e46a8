package dev.kation.backend.simd;

import dev.kation.graph.Domain;

/** One number per row: the unit that the SIMD compiler schedules and keeps in a register. */
final class Column {
  final Domain domain;
  final Step step;
  final Step.Item item;

  int uses;

  /** Whether a later stage reads it, so that it needs a place in a page. */
  boolean kept;

  /** Whether a later phase reads it, so that its page must outlast the block's turn. */
  boolean lasting;

  /** Its place in the page. */
  int slot = -1;

  Column(Domain domain, Step step, Step.Item item) {
    this.domain = domain;
    this.step = step;
    this.item = item;
  }

  /** When another step can first read it. */
  int ready() {
    return step.time + (step.kind.writesPage() ? 1 : 0);
  }
}
