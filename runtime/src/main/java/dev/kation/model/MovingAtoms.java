package dev.kation.model;

import dev.kation.backend.Batch;
import dev.kation.backend.WarmStarts;
import dev.kation.backend.tensorflow.DeviceDynamics;
import dev.kation.graph.Node;
import dev.kation.neighbors.NeighborList;
import dev.kation.structure.Cell;
import dev.kation.structure.ForceField;
import dev.kation.structure.Propagator;
import dev.kation.structure.Structure;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Copies of one structure, evaluated as one batch. */
final class MovingAtoms implements ForceField {
  /** In Å: a liquid then needs a new search every few dozen steps. */
  private static final double SKIN = 1.0;

  private final Calculator calculator;
  private final Inputs inputs;
  private final Structure structure;
  private final List<Batch.Frame> frames;
  private final Batch batch;
  private final WarmStarts warmStarts = new WarmStarts();
  private final Specialised own;
  private final double reference;
  private final double[] copy;

  MovingAtoms(Calculator calculator, Structure structure, int copies, int centers) {
    this.calculator = calculator;
    inputs = calculator.inputs;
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
    own = calculator.specialised(frames, true);
    double[] references = Calculator.meanReferences(calculator.potential());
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
    synchronized (calculator) {
      return read(
          own.run(
              virial == null ? Specialised.Task.FORCES : Specialised.Task.FORCES_AND_VIRIAL, batch),
          forces,
          virial);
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
    return new MovingAtoms(calculator, structure, copies * frames.size(), structure.size());
  }

  @Override
  public Optional<Propagator> propagator(Propagator.Settings settings) {
    if (!Backends.staysOnDevice(calculator.potential().roots(), calculator.options)) {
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
    DeviceDynamics dynamics =
        new DeviceDynamics(roots, reference, lister, settings, calculator.options);
    calculator.onDevice.add(dynamics);
    return Optional.of(dynamics);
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
