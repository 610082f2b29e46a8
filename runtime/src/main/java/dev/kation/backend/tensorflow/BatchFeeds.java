package dev.kation.backend.tensorflow;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Rows;
import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Node;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.tensorflow.Tensor;

/** The tensors for a {@link Lowering}'s placeholders, from one batch after another. */
final class BatchFeeds {
  private final ComputeOptions options;
  private final Map<Domain, Rows> rows = new HashMap<>();
  private final Set<Domain> selected = new HashSet<>();
  private Batch batch;

  BatchFeeds(ComputeOptions options) {
    this.options = options;
  }

  void moveTo(Batch next) {
    batch = next;
    selected.clear();
  }

  Tensor tensor(Object key, Map<String, double[]> parameters) {
    if (key instanceof Node leaf) {
      Rows own = rows(leaf.domain());
      double[] table =
          switch (leaf.op()) {
            case PARAMETER -> parameters.get(leaf.name());
            case EDGE_VECTOR -> own.edgeVectors();
            default -> batch.table(leaf);
          };
      int count = padded(leaf.domain());
      double[] values = Arrays.copyOf(table, count * leaf.width());
      Arrays.fill(values, own.count() * leaf.width(), values.length, 1);
      return Tensors.reals(values, options.precision(), count, leaf.width());
    }
    int[] values = integers(key);
    return Tensors.ints(values, values.length);
  }

  /** An index's slots, or a domain's marks. */
  int[] integers(Object key) {
    Domain domain = key instanceof Index index ? index.from() : (Domain) key;
    int[] values = new int[padded(domain)];
    if (key instanceof Index index) {
      Arrays.fill(values, -1);
      rows(domain).slots(index, values);
    } else {
      Arrays.fill(values, 0, rows(domain).count(), 1);
    }
    return values;
  }

  Rows rows(Domain domain) {
    Rows own = rows.computeIfAbsent(domain, Rows::new);
    return selected.add(domain) ? own.select(batch, 0, batch.atoms()) : own;
  }

  /** Rounds up to one of four sizes per doubling. No tensor is left empty, padded or not. */
  int padded(Domain domain) {
    int count = rows(domain).count();
    if (domain.equals(Domain.GLOBAL) || !(options.padded() || options.xla())) {
      return Math.max(count, 1);
    }
    int step = Math.max(8, Integer.highestOneBit(count) / 4);
    return (count / step + 1) * step;
  }
}
