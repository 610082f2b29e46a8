package dev.kation.backend.tensorflow;

import dev.kation.backend.Batch;
import dev.kation.backend.Precision;
import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Node;
import dev.kation.graph.Op;
import dev.kation.neighbors.Edges;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.tensorflow.Output;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;

/**
 * A lowering's rows for atoms that move on the device. The host lists candidates out to the cutoffs
 * plus a skin, and at each step the device masks those that are too long.
 */
final class ResidentRows implements Lowering.Source {
  /** What must be added to the difference of two positions to give an edge's vector. */
  private record Offsets(Domain edges) {}

  /** The placeholders that only a new list changes. */
  final Map<Object, Output<?>> inputs = new LinkedHashMap<>();

  private final Builder tf;
  private final Output<?> positions;
  private final Map<Domain, Output<?>> vectors = new HashMap<>();
  private final Map<Domain, Output<?>> valid = new HashMap<>();

  ResidentRows(Builder tf, Output<?> positions) {
    this.tf = tf;
    this.positions = positions;
  }

  @Override
  public Output<?> table(Node leaf) {
    if (leaf.op() == Op.EDGE_VECTOR) {
      return tf.cast(vectors(leaf.domain()), tf.real());
    }
    return leaf.name().equals(Batch.POSITIONS)
        ? tf.cast(positions, tf.real())
        : inputs.computeIfAbsent(
            leaf, key -> tf.placeholder(tf.real(), Shape.of(-1, leaf.width())));
  }

  @Override
  public Output<?> integers(Object key) {
    return key instanceof Index index
        ? tf.op("SelectV2", valid(index.from()), listed(key), tf.scalar(-1))
        : tf.cast(valid((Domain) key), DataType.DT_INT32);
  }

  /** Held as int64, since TensorFlow keeps int32 variables on the host. */
  private Output<?> listed(Object key) {
    return tf.cast(
        inputs.computeIfAbsent(key, unused -> tf.placeholder(DataType.DT_INT64, Shape.of(-1))),
        DataType.DT_INT32);
  }

  private Output<?> at(Output<?> rows, Domain domain, Index.Target target) {
    return tf.gather(rows, tf.op("Maximum", listed(Index.of(domain, target)), tf.scalar(0)));
  }

  private Output<?> vectors(Domain edges) {
    if (!vectors.containsKey(edges)) {
      Output<?> offsets = tf.placeholder(DataType.DT_DOUBLE, Shape.of(-1, 3));
      inputs.put(new Offsets(edges), offsets);
      Output<?> gap =
          tf.op(
              "Sub",
              at(positions, edges, Index.Target.NEIGHBOR),
              at(positions, edges, Index.Target.CENTER));
      vectors.put(edges, tf.op("AddV2", gap, offsets));
    }
    return vectors.get(edges);
  }

  private Output<?> valid(Domain domain) {
    if (!valid.containsKey(domain)) {
      Output<?> mask = tf.op("Greater", listed(domain), tf.scalar(0));
      if (domain.kind() == Domain.Kind.EDGE) {
        Output<?> squared = tf.op("Sum", tf.op("Square", vectors(domain)), tf.scalar(1));
        mask =
            tf.op(
                "LogicalAnd",
                mask,
                tf.op("Less", squared, tf.exact(domain.cutoff() * domain.cutoff())));
      } else if (domain.kind() == Domain.Kind.TRIPLET) {
        Output<?> edges = valid(domain.source());
        mask =
            tf.op(
                "LogicalAnd",
                mask,
                tf.op(
                    "LogicalAnd",
                    at(edges, domain, Index.Target.FIRST),
                    at(edges, domain, Index.Target.SECOND)));
      }
      valid.put(domain, mask);
    }
    return valid.get(domain);
  }

  /**
   * The value of one of {@link #inputs}, from a batch whose neighbour lists reach that much
   * farther.
   */
  static Tensor tensor(Object key, BatchFeeds feeds, double[] positions, double skin) {
    if (key instanceof Node leaf) {
      return feeds.tensor(leaf, Map.of());
    }
    if (key instanceof Offsets offsets) {
      Domain wide = offsets.edges.widened(skin);
      Edges edges = feeds.rows(wide).edges();
      double[] values = new double[3 * feeds.padded(wide)];
      Arrays.setAll(
          values,
          i ->
              i >= 3 * edges.count()
                  ? 1
                  : edges.vectors()[i]
                      - positions[3 * edges.neighbors()[i / 3] + i % 3]
                      + positions[3 * edges.centers()[i / 3] + i % 3]);
      return Tensors.reals(values, Precision.F64, values.length / 3, 3);
    }
    Object wide =
        key instanceof Index index
            ? new Index(index.from().widened(skin), index.target(), index.bin(), index.species())
            : ((Domain) key).widened(skin);
    return Tensors.longs(Arrays.stream(feeds.integers(wide)).asLongStream().toArray());
  }
}
