package dev.kation.model;

import dev.kation.backend.Precision;
import dev.kation.backend.tensorflow.SavedModelWriter;
import dev.kation.graph.Node;
import java.nio.file.Path;
import java.util.List;

/** Exports models for TensorFlow. */
public final class SavedModels {
  private SavedModels() {}

  /**
   * Writes a folder with the signatures {@code energy}, {@code forces}, {@code stress} and, for all
   * three, {@code serving_default}.
   */
  public static void export(Potential model, Precision precision, Path folder) {
    EnergyGraph graph = new EnergyGraph(model, model.weights());
    EnergyGraph.Response response = graph.response();
    List<Node> roots =
        Backends.simplified(List.of(graph.atomicEnergies(), response.forces(), response.strain()));
    SavedModelWriter.write(roots, model.species(), model.fit.meanReferences(), precision, folder);
  }
}
