package dev.kation.backend.tensorflow;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.graph.Node;
import dev.kation.graph.Op;
import dev.kation.support.Internal;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.tensorflow.Output;

/**
 * A graph compiled by XLA. Some of its parameters may stay on the device, and change at each run.
 */
@Internal
public final class XlaExecutable implements Executable {
  private final List<Node> roots;
  private final XlaProgram program;
  private final BatchFeeds feeds;
  private final Map<String, Node> state = new LinkedHashMap<>();
  private boolean started;
  private boolean closed;

  /**
   * Takes the next value of each parameter that stays. Those are read from the first run's
   * parameters alone.
   */
  public XlaExecutable(List<Node> outputs, Map<String, Node> updates, ComputeOptions options) {
    roots = List.copyOf(outputs);
    feeds = new BatchFeeds(options);
    List<Node> all = Stream.concat(outputs.stream(), updates.values().stream()).toList();
    Node.sorted(all).stream()
        .filter(n -> n.op() == Op.PARAMETER && updates.containsKey(n.name()))
        .forEach(n -> state.put(n.name(), n));
    program =
        new XlaProgram(
            options,
            tf -> {
              Lowering lowering = new Lowering(tf, all);
              Iterator<Output<?>> next = lowering.outputs.listIterator(outputs.size());
              Map<Object, Output<?>> changes = new LinkedHashMap<>();
              updates.keySet().forEach(name -> changes.put(state.get(name), next.next()));
              return new XlaProgram.Body(
                  lowering.feeds,
                  changes.keySet(),
                  lowering.outputs.subList(0, outputs.size()),
                  changes);
            });
  }

  @Override
  public List<double[]> run(Batch batch, Map<String, double[]> parameters) {
    feeds.moveTo(batch);
    if (!started) {
      state.values().forEach(node -> program.upload(node, feeds.tensor(node, parameters)));
      started = true;
    }
    return program.call(
        key -> feeds.tensor(key, parameters),
        k -> feeds.rows(roots.get(k).domain()).count() * roots.get(k).width());
  }

  /** Copies the parameters that stay on the device back into these arrays. */
  public void download(Map<String, double[]> parameters) {
    if (started) {
      state.forEach(
          (name, node) ->
              System.arraycopy(
                  program.download(node, node.width()), 0, parameters.get(name), 0, node.width()));
    }
  }

  /** The kinds of operation outside the compiled function. */
  Set<String> uncompiledOperations() {
    return program.graph.toGraphDef().getNodeList().stream()
        .filter(node -> !node.containsAttr("_XlaMustCompile"))
        .map(node -> node.getOp())
        .collect(Collectors.toSet());
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      program.close();
    }
  }
}
