package dev.kation.backend.tensorflow;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.graph.Node;
import dev.kation.support.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.tensorflow.Graph;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Tensor;

/** The reference back end: a TensorFlow session, run op by op. */
@Internal
public final class TensorFlowExecutable implements Executable {
  private final List<Node> roots;
  private final Graph graph;
  private final Lowering lowering;
  private final List<Output<?>> fetches = new ArrayList<>();
  private final Session session;
  private final BatchFeeds feeds;
  private boolean closed;

  public TensorFlowExecutable(List<Node> outputs, ComputeOptions options) {
    roots = List.copyOf(outputs);
    graph = Devices.newGraph(options);
    feeds = new BatchFeeds(options);
    Builder tf = new Builder(graph, options.precision());
    lowering = new Lowering(tf, roots);
    lowering.outputs.forEach(output -> fetches.add(tf.op("Identity", output)));
    session = Devices.open(graph, options);
  }

  @Override
  public List<double[]> run(Batch batch, Map<String, double[]> parameters) {
    feeds.moveTo(batch);
    List<Tensor> tensors = new ArrayList<>();
    try {
      Session.Runner runner = session.runner();
      lowering.feeds.forEach(
          (key, placeholder) -> {
            tensors.add(feeds.tensor(key, parameters));
            runner.feed(placeholder, tensors.get(tensors.size() - 1));
          });
      fetches.forEach(runner::fetch);
      try (Result result = NativeLogs.run(TensorFlowExecutable.class, runner::run)) {
        List<double[]> values = new ArrayList<>();
        for (Node root : roots) {
          values.add(
              Tensors.read(
                  result.get(values.size()), feeds.rows(root.domain()).count() * root.width()));
        }
        return values;
      }
    } finally {
      tensors.forEach(Tensor::close);
    }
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
