package dev.kation.model;

import dev.kation.backend.Backend;
import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.backend.Precision;
import dev.kation.backend.WarmStarts;
import dev.kation.backend.tensorflow.DeviceDynamics;
import dev.kation.electrons.BornOppenheimer;
import dev.kation.electrons.ElectronPairs;
import dev.kation.graph.AbsentSpecies;
import dev.kation.graph.Node;
import dev.kation.neighbors.NeighborList;
import dev.kation.structure.Cell;
import dev.kation.structure.ForceField;
import dev.kation.structure.Propagator;
import dev.kation.structure.Structure;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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

  /** Predictions for more mixtures than this use the whole model, since compiling takes time. */
  private static final int MOST_MIXTURES = 4;

  /** The model without what some absent species would need. */
  private final class Specialised {
    final EnergyGraph graph;
    final Predictions predictions;
    final Map<Task, Executable> compiled = new EnumMap<>(Task.class);

    Specialised(Set<Integer> present) {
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
  }

  private final Potential model;
  private final ComputeOptions options;
  private final Inputs inputs;
  private final Map<Set<Integer>, Specialised> mixtures = new HashMap<>();

  private final List<DeviceDynamics> onDevice = new ArrayList<>();
  private boolean hasWarned;

  Calculator(Potential model, ComputeOptions options) {
    this.model = model;
    this.options = options;
    inputs = new Inputs(model.species(), model.roots());
  }

  private synchronized Specialised specialised(List<Batch.Frame> frames, boolean always) {
    Set<Integer> all =
        IntStream.range(0, model.species().size()).boxed().collect(Collectors.toSet());
    Set<Integer> present =
        frames.stream()
            .flatMapToInt(f -> Arrays.stream(f.species()))
            .distinct()
            .boxed()
            .collect(Collectors.toSet());
    // A frame that lacks only one species is as likely a chance in a data set as a system to study.
    boolean pays =
        always
            || mixtures.containsKey(present)
            || (mixtures.size() < MOST_MIXTURES && all.size() > present.size() + 1);
    return mixtures.computeIfAbsent(
        pays && options.backend() != Backend.TENSORFLOW ? present : all, Specialised::new);
  }

  public Potential potential() {
    return model;
  }

  public Prediction predict(Structure structure) {
    return predict(List.of(structure)).get(0);
  }

  /** Predicts several structures as one batch. */
  public synchronized List<Prediction> predict(List<Structure> structures) {
    if (structures.stream().noneMatch(this::needsPairs)) {
      return predictAsGiven(structures);
    }
    return structures.stream()
        .map(
            given -> {
              Structure all = needsPairs(given) ? withRelaxedPairs(given) : given;
              Prediction prediction = predictAsGiven(List.of(all)).get(0);
              return needsPairs(given) ? prediction.ofCores(all, given.size()) : prediction;
            })
        .toList();
  }

  private List<Prediction> predictAsGiven(List<Structure> structures) {
    List<Batch.Frame> frames = structures.stream().map(s -> inputs.frame(s, 0)).toList();
    Batch batch = inputs.batch(structures, frames);
    structures.forEach(this::warnOnce);
    Specialised own = specialised(frames, false);
    List<double[]> tables = own.run(Task.EVERYTHING, batch);
    List<Prediction> results = new ArrayList<>();
    for (int f = 0; f < frames.size(); f++) {
      Structure structure = structures.get(f);
      results.add(own.predictions.read(tables, f, batch.firstAtom(f), structure, frames.get(f)));
      requireFinite(results.get(f), structure);
    }
    return results;
  }

  /** For moving this structure's atoms: keeps a neighbour list, and computes only what is asked. */
  public ForceField forceField(Structure structure) {
    warnOnce(structure);
    return needsPairs(structure)
        ? bornOppenheimer(structure)
        : new Moving(structure, 1, structure.size());
  }

  /**
   * The same where only so many atoms, from the first, see their neighbours: the rest are there to
   * be seen.
   */
  @Internal
  public ForceField forceField(Structure structure, int centers) {
    return new Moving(structure, 1, centers);
  }

  /**
   * The nuclei, and after them the pairs at their minimum. For a model without pairs, the structure
   * itself.
   */
  public Structure withRelaxedPairs(Structure structure) {
    if (!ElectronPairs.areAmong(model.species())) {
      return structure;
    }
    Structure nuclei = ElectronPairs.nuclei(structure);
    BornOppenheimer field = bornOppenheimer(nuclei);
    field.evaluate(nuclei.positions(), nuclei.cell(), new double[3 * nuclei.size()], null);
    return field.structure();
  }

  private boolean needsPairs(Structure structure) {
    return ElectronPairs.areAmong(model.species()) && !ElectronPairs.areAmong(structure.species());
  }

  private BornOppenheimer bornOppenheimer(Structure nuclei) {
    return new BornOppenheimer(
        nuclei,
        all -> new Moving(all, 1, all.size()),
        options.precision() == Precision.F64 ? 1e-7 : 1e-3);
  }

  private synchronized void warnOnce(Structure structure) {
    if (!hasWarned) {
      Optional<String> warning = TemperatureInput.warning(model, structure);
      warning.ifPresent(System.err::println);
      hasWarned = warning.isPresent();
    }
  }

  /** Copies of one structure, evaluated as one batch. */
  private final class Moving implements ForceField {
    private final Structure structure;
    private final List<Batch.Frame> frames;
    private final Batch batch;
    private final WarmStarts warmStarts = new WarmStarts();
    private final Specialised own;
    private final double reference;
    private final double[] copy;

    Moving(Structure structure, int copies, int centers) {
      this.structure = structure;
      frames =
          Stream.generate(
                  () ->
                      inputs.frame(
                          structure, new NeighborList(structure, inputs.cutoff(), SKIN, centers)))
              .limit(copies)
              .toList();
      batch = inputs.batch(Collections.nCopies(copies, structure), frames);
      batch.continueFrom(warmStarts);
      own = specialised(frames, true);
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
            own.run(virial == null ? Task.FORCES : Task.FORCES_AND_VIRIAL, batch), forces, virial);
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
      return new Moving(structure, copies * frames.size(), structure.size());
    }

    @Override
    public Optional<Propagator> propagator(Propagator.Settings settings) {
      if (!Backends.staysOnDevice(model.roots(), options)) {
        return Optional.empty();
      }
      Batch.Frame wide =
          inputs.frame(
              structure, new NeighborList(structure, inputs.cutoff() + DeviceDynamics.SKIN, 0));
      Batch candidates = inputs.batch(List.of(structure), List.of(wide));
      List<Node> roots =
          Backends.simplified(List.of(own.graph.atomicEnergies(), own.graph.response().forces()));
      BiFunction<double[], Cell, Batch> lister =
          (positions, cell) -> {
            wide.neighbors().update(positions, cell);
            return candidates;
          };
      onDevice.add(new DeviceDynamics(roots, reference, lister, settings, options));
      return Optional.of(onDevice.get(onDevice.size() - 1));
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
    onDevice.forEach(DeviceDynamics::close);
    onDevice.clear();
    for (Specialised own : mixtures.values()) {
      own.compiled.values().forEach(Executable::close);
      own.compiled.clear();
    }
  }
}
