package dev.kation.backend.tensorflow;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.backend.Rows;
import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.tensorflow.ConcreteFunction;
import org.tensorflow.Graph;
import org.tensorflow.Operation;
import org.tensorflow.OperationBuilder;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Signature;
import org.tensorflow.Tensor;
import org.tensorflow.proto.ConfigProto;

/** The reference back end: a TensorFlow session, run op by op or compiled by XLA. */
public final class TensorFlowExecutable implements Executable {
  static {
    NativeLogs.keepToErrors();
  }

  private final List<Node> roots;
  private final ComputeOptions options;
  private final Graph graph = new Graph();
  private final Map<Object, Output<?>> feeds = new LinkedHashMap<>();
  private final List<Output<?>> fetches = new ArrayList<>();
  private final Session session;
  private final Map<Domain, Rows> rows = new HashMap<>();
  private final Set<Domain> selected = new HashSet<>();
  private boolean closed;

  public TensorFlowExecutable(List<Node> outputs, ComputeOptions options) {
    roots = List.copyOf(outputs);
    this.options = options;
    Builder tf = new Builder(graph, options.precision());
    if (options.xla()) {
      callCompiled(tf);
    } else {
      Lowering lowering = new Lowering(tf, roots);
      feeds.putAll(lowering.feeds);
      lowering.outputs.forEach(output -> fetches.add(tf.op("Identity", output)));
    }
    ConfigProto config =
        ConfigProto.newBuilder()
            .setIntraOpParallelismThreads(options.threads())
            // A negative number runs the operations on the caller's thread.
            .setInterOpParallelismThreads(options.threads() == 1 ? -1 : options.threads())
            .setUsePerSessionThreads(options.threads() > 1)
            .build();
    session = new Session(graph, config);
  }

  /** Lowers into a function, and calls that with the attribute that makes XLA compile it. */
  private void callCompiled(Builder tf) {
    try (Graph body = new Graph()) {
      Builder inner = new Builder(body, options.precision());
      Lowering lowering = new Lowering(inner, roots);
      Signature.Builder signature = Signature.builder().key("model");
      lowering.feeds.forEach(
          (key, input) -> {
            signature.input("in" + feeds.size(), input);
            feeds.put(key, tf.placeholder(input.dataType(), input.shape()));
          });
      for (int k = 0; k < roots.size(); k++) {
        signature.output("out" + k, inner.op("Identity", lowering.outputs.get(k)));
      }
      try (ConcreteFunction function = ConcreteFunction.create(signature.build(), body)) {
        graph.attachFunction(function);
        OperationBuilder builder = tf.start(function.getDefinedName());
        feeds.values().forEach(builder::addInput);
        Operation call = builder.setAttr("_XlaMustCompile", true).build();
        for (int k = 0; k < roots.size(); k++) {
          fetches.add(call.output(k));
        }
      }
    }
  }

  @Override
  public List<double[]> run(Batch batch, Map<String, double[]> parameters) {
    selected.clear();
    List<Tensor> tensors = new ArrayList<>();
    try {
      Session.Runner runner = session.runner();
      feeds.forEach(
          (key, placeholder) -> {
            tensors.add(tensor(key, batch, parameters));
            runner.feed(placeholder, tensors.get(tensors.size() - 1));
          });
      fetches.forEach(runner::fetch);
      try (Result result = NativeLogs.run(options.xla(), runner::run)) {
        List<double[]> values = new ArrayList<>();
        for (Node root : roots) {
          int length = rows(root.domain(), batch).count() * root.width();
          values.add(Tensors.read(result.get(values.size()), length));
        }
        return values;
      }
    } finally {
      tensors.forEach(Tensor::close);
    }
  }

  private Tensor tensor(Object key, Batch batch, Map<String, double[]> parameters) {
    if (key instanceof Node leaf) {
      Rows own = rows(leaf.domain(), batch);
      double[] table =
          switch (leaf.op()) {
            case PARAMETER -> parameters.get(leaf.name());
            case EDGE_VECTOR -> own.edgeVectors();
            default -> batch.table(leaf);
          };
      int count = padded(leaf.domain(), own.count());
      double[] values = Arrays.copyOf(table, count * leaf.width());
      Arrays.fill(values, own.count() * leaf.width(), values.length, 1);
      return Tensors.reals(values, options.precision(), count, leaf.width());
    }
    Domain domain = key instanceof Index index ? index.from() : (Domain) key;
    Rows own = rows(domain, batch);
    int[] values = new int[padded(domain, own.count())];
    if (key instanceof Index index) {
      Arrays.fill(values, -1);
      own.slots(index, values);
    } else {
      Arrays.fill(values, 0, own.count(), 1);
    }
    return Tensors.ints(values, values.length);
  }

  private Rows rows(Domain domain, Batch batch) {
    Rows own = rows.computeIfAbsent(domain, Rows::new);
    return selected.add(domain) ? own.select(batch, 0, batch.atoms()) : own;
  }

  /** Rounds up to one of four sizes per doubling. No tensor is left empty, padded or not. */
  private int padded(Domain domain, int count) {
    if (domain.equals(Domain.GLOBAL) || !(options.padded() || options.xla())) {
      return Math.max(count, 1);
    }
    int step = Math.max(8, Integer.highestOneBit(count) / 4);
    return (count / step + 1) * step;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      session.close();
      graph.close();
    }
  }
}
