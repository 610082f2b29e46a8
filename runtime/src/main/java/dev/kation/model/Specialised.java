package dev.kation.model;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.graph.AbsentSpecies;
import dev.kation.graph.Node;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A model, compiled on demand, without what some absent species would need. */
final class Specialised implements AutoCloseable {
  enum Task {
    EVERYTHING,
    FORCES,
    FORCES_AND_VIRIAL
  }

  private final ComputeOptions options;
  final EnergyGraph graph;
  final Predictions predictions;
  private final Map<Task, Executable> compiled = new EnumMap<>(Task.class);

  Specialised(Potential model, ComputeOptions options, Set<Integer> present) {
    this.options = options;
    Potential part = model.withRoots(AbsentSpecies.dropped(model.roots(), present));
    graph = new EnergyGraph(part, model.weights(), Backends.fusesAngularSums(options));
    predictions = new Predictions(model, graph);
  }

  List<double[]> run(Task task, Batch batch) {
    if (!compiled.containsKey(task)) {
      compiled.put(task, Backends.compile(outputs(task), options));
    }
    return compiled.get(task).run(batch, Map.of());
  }

  private List<Node> outputs(Task task) {
    if (task == Task.EVERYTHING) {
      return predictions.nodes();
    }
    EnergyGraph.Response response = graph.response();
    return List.of(graph.atomicEnergies(), response.pull(), response.push(), response.strain())
        .subList(0, task == Task.FORCES ? 3 : 4);
  }

  @Override
  public void close() {
    compiled.values().forEach(Executable::close);
    compiled.clear();
  }
}
