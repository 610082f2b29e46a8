package dev.kation.model;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.backend.WarmStarts;
import dev.kation.graph.Node;
import dev.kation.structure.Cell;
import dev.kation.structure.ForceField;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A model compiled for a back end. Calls from several threads take turns. */
public final class Calculator implements AutoCloseable {
  /** In Å: a liquid then needs a new search every few dozen steps. */
  private static final double SKIN = 1.0;

  private enum Task {
    EVERYTHING,
    FORCES,
    FORCES_AND_VIRIAL
  }

  private final Potential model;
  private final ComputeOptions options;
  private final EnergyGraph graph;
  private final Inputs inputs;
  private final Map<Task, Executable> compiled = new EnumMap<>(Task.class);
  private final Predictions predictions;

  Calculator(Potential model, ComputeOptions options) {
    this.model = model;
    this.options = options;
    graph = new EnergyGraph(model, model.weights(), Backends.fusesAngularSums(options));
    inputs = new Inputs(model.species(), model.roots());
    predictions = new Predictions(model, graph);
  }

  public Potential potential() {
    return model;
  }

  public Prediction predict(Structure structure) {
    return predict(List.of(structure)).get(0);
  }

  /** Predicts several structures as one batch. */
  public synchronized List<Prediction> predict(List<Structure> structures) {
    List<Batch.Frame> frames = structures.stream().map(s -> inputs.frame(s, 0)).toList();
    Batch batch = inputs.batch(structures, frames);
    List<double[]> tables = run(Task.EVERYTHING, batch);
    List<Prediction> results = new ArrayList<>();
    for (int f = 0; f < frames.size(); f++) {
      Structure structure = structures.get(f);
      results.add(predictions.read(tables, f, batch.firstAtom(f), structure, frames.get(f)));
      requireFinite(results.get(f), structure);
    }
    return results;
  }

  /** For moving this structure's atoms: keeps a neighbour list, and computes only what is asked. */
  public ForceField forceField(Structure structure) {
    return new Moving(structure, 1);
  }

  /** Copies of one structure, evaluated as one batch. */
  private final class Moving implements ForceField {
    private final Structure structure;
    private final List<Batch.Frame> frames;
    private final Batch batch;
    private final WarmStarts warmStarts = new WarmStarts();
    private final double reference;
    private final double[] copy;

    Moving(Structure structure, int copies) {
      this.structure = structure;
      frames = Stream.generate(() -> inputs.frame(structure, SKIN)).limit(copies).toList();
      batch = inputs.batch(Collections.nCopies(copies, structure), frames);
      batch.continueFrom(warmStarts);
      double[] references = meanReferences(model);
      reference =
          copies * Arrays.stream(frames.get(0).species()).mapToDouble(s -> references[s]).sum();
      copy = copies > 1 ? structure.positions() : null;
    }

    @Override
    public double evaluate(double[] positions, Cell cell, double[] forces, double[] virial) {
      for (int f = 0; f < frames.size(); f++) {
        if (copy != null) {
          System.arraycopy(positions, f * copy.length, copy, 0, copy.length);
        }
        frames.get(f).neighbors().update(copy == null ? positions : copy, cell);
      }
      batch.put(Inputs.POSITIONS, positions);
      synchronized (Calculator.this) {
        return read(
            run(virial == null ? Task.FORCES : Task.FORCES_AND_VIRIAL, batch), forces, virial);
      }
    }

    private double read(List<double[]> tables, double[] forces, double[] virial) {
      double[] pull = tables.get(1);
      double[] push = tables.get(2);
      for (int i = 0; i < pull.length; i++) {
        forces[i] = pull[i] - push[i];
      }
      for (int k = 0; virial != null && k < 9 * frames.size(); k++) {
        virial[k % 9] = (k < 9 ? 0 : virial[k % 9]) - tables.get(3)[k];
      }
      double energy = 0;
      for (double atomic : tables.get(0)) {
        energy += atomic;
      }
      return reference + energy;
    }

    @Override
    public ForceField replicated(int copies) {
      return new Moving(structure, copies * frames.size());
    }

    @Override
    public double[] memory() {
      return warmStarts.save();
    }

    @Override
    public void recall(double[] memory) {
      warmStarts.restore(memory);
    }
  }

  private List<double[]> run(Task task, Batch batch) {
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

  static double[] meanReferences(Potential model) {
    double[][] rows = model.fit.references();
    double[] mean = new double[model.species().size()];
    Arrays.setAll(mean, s -> Arrays.stream(rows).mapToDouble(row -> row[s]).sum() / rows.length);
    return mean;
  }

  private static void requireFinite(Prediction prediction, Structure structure) {
    for (int i = 0; i < prediction.forces().length; i++) {
      if (!Double.isFinite(prediction.forces()[i] + prediction.atomicEnergies()[i / 3])) {
        throw new KationException(
            ("In %s, the energy or force of atom %s (counting from 0) is not finite;"
                    + " look for overlapping atoms, or a block that is undefined there.")
                .formatted(structure.origin(), i / 3));
      }
    }
  }

  /** Frees the back end's memory. A later call compiles the model again. */
  @Override
  public synchronized void close() {
    compiled.values().forEach(Executable::close);
    compiled.clear();
  }
}
