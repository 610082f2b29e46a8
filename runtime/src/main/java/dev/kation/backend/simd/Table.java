package dev.kation.backend.simd;

import dev.kation.graph.Node;
import java.util.List;

/** A node's value for the whole batch, row-major in float64: all that threads share. */
final class Table {
  enum Source {
    /** A constant, a parameter or an input. */
    GIVEN,
    /** Computed from other tables, between phases. */
    INTERPRETED,
    /** Written by the blocks, each to its own rows. */
    STORED,
    /** Summed by each share apart, and then over the shares. */
    SUMMED
  }

  final int id;
  final Node node;
  final Source source;
  final List<Table> inputs;

  /** The first phase that can read it. */
  final int phase;

  double[] values = new double[0];

  Table(int id, Node node, Source source, int phase, List<Table> inputs) {
    this.id = id;
    this.node = node;
    this.source = source;
    this.phase = phase;
    this.inputs = inputs;
  }

  boolean isSummedIn(int runningPhase) {
    return source == Source.SUMMED && phase == runningPhase + 1;
  }
}
