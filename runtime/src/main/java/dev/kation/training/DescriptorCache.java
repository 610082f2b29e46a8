package dev.kation.training;

import dev.kation.backend.Backend;
import dev.kation.backend.Batch;
import dev.kation.backend.Executable;
import dev.kation.graph.Columns;
import dev.kation.graph.Derivatives;
import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Node;
import dev.kation.graph.Op;
import dev.kation.graph.Ops;
import dev.kation.graph.Simplifier;
import dev.kation.graph.Terms;
import dev.kation.graph.Unary;
import dev.kation.model.Backends;
import dev.kation.model.Potential;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Takes out of a model the sums over edges that have no parameters. Each becomes its stored value
 * plus Σ J · δ, with J the stored derivative of an edge's share and δ a change of the edge vector.
 * That is exact for forces, stress and their gradients by the weights.
 */
final class DescriptorCache implements AutoCloseable {
  /** On the SIMD back end, reading a number back costs about as much as this many multiply-adds. */
  private static final int COST_OF_READING = 16;

  private final Map<String, Node> stored = new LinkedHashMap<>();
  private final List<Node> roots;
  private final TrainingOptions options;
  private Executable executable;

  DescriptorCache(Potential model, TrainingOptions options) {
    this.options = options;
    List<Node> simplified = Simplifier.simplify(model.roots());
    List<Node> order = Node.sorted(simplified);
    Set<Node> unfit = Node.dependents(order, DescriptorCache::reachesBeyondOneEdge);
    Set<Node> geometric = Node.dependents(order, node -> node.op() == Op.EDGE_VECTOR);
    Map<Node, Node> replaced = new HashMap<>();
    for (Node node : order) {
      boolean isDescriptor =
          node.op() == Op.SEGMENT_SUM
              && node.index().isLocal()
              && geometric.contains(node)
              && !unfit.contains(node.input(0));
      replaced.put(
          node,
          isDescriptor && isWorthKeeping(node)
              ? linearised(node)
              : Ops.withInputs(node, node.inputs().stream().map(replaced::get).toList()));
    }
    roots = simplified.stream().map(replaced::get).toList();
  }

  /** The model as it reads the stored tables. Its graph must be the one that was analysed. */
  Potential substitute(Potential model) {
    return stored.isEmpty() ? model : model.withRoots(roots);
  }

  /** The tables of a batch, by the names of the inputs that read them. */
  Map<String, double[]> compute(Batch batch) {
    Map<String, double[]> tables = new HashMap<>();
    if (!stored.isEmpty()) {
      if (executable == null) {
        executable =
            Backends.compile(
                new ArrayList<>(stored.values()), options.compute.withBackend(Backend.SIMD));
      }
      List<double[]> values = executable.run(batch, Map.of());
      stored.keySet().forEach(name -> tables.put(name, values.get(tables.size()).clone()));
    }
    return tables;
  }

  private static boolean reachesBeyondOneEdge(Node node) {
    return node.op() == Op.PARAMETER || node.op() == Op.INPUT || node.op() == Op.SEGMENT_SUM;
  }

  private boolean isWorthKeeping(Node sum) {
    if (options.caching != TrainingOptions.Caching.AUTO) {
      return options.caching == TrainingOptions.Caching.ALWAYS;
    }
    long work = Node.sorted(sum.inputs()).stream().mapToLong(DescriptorCache::work).sum();
    return options.cacheBytes > 0
        && (options.compute.backend() == Backend.TENSORFLOW
            || work > (long) COST_OF_READING * sum.input(0).width());
  }

  /** Roughly the multiply-adds for one row. */
  private static long work(Node node) {
    return switch (node.op()) {
      case CONSTANT, CONCAT -> 0;
      case LINEAR -> node.terms().list().size() - node.width();
      case BILINEAR -> node.terms().list().size();
      case DENSE, DENSE_TRANSPOSED -> node.input(1).width() / 2;
      case UNARY -> 4L * node.width();
      default -> node.width();
    };
  }

  private Node linearised(Node sum) {
    Index index = sum.index();
    Domain edges = index.from();
    Node share = sum.input(0);
    Node vector =
        Node.sorted(List.of(share)).stream()
            .filter(node -> node.op() == Op.EDGE_VECTOR)
            .findFirst()
            .orElseThrow();
    List<Node> slopes = new ArrayList<>();
    Terms.Builder products = new Terms.Builder();
    for (int axis = 0; axis < 3; axis++) {
      Node unit = Columns.slice(Ops.constant(0, 0, 1, 0, 0), 2 - axis, 5 - axis);
      slopes.add(Derivatives.pushForward(share, vector, unit));
      for (int k = 0; k < share.width(); k++) {
        products.add(k, axis * share.width() + k, axis, 1);
      }
    }
    Node moved = Ops.edgeVector(edges);
    Node change = Ops.subtract(moved, Ops.unary(Unary.STOP_GRADIENT, moved));
    Node firstOrder =
        Ops.bilinear(store(Ops.concat(slopes)), change, share.width(), products.build());
    return Ops.add(store(sum), Ops.segmentSum(firstOrder, index));
  }

  private Node store(Node value) {
    String name = "cached:" + stored.size();
    stored.put(name, value);
    return Ops.input(name, value.domain(), value.width());
  }

  @Override
  public void close() {
    if (executable != null) {
      executable.close();
    }
  }
}
