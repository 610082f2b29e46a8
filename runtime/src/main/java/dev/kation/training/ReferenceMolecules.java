package dev.kation.training;

import dev.kation.backend.Batch;
import dev.kation.data.Dataset;
import dev.kation.data.Labels;
import dev.kation.graph.Columns;
import dev.kation.graph.Domain;
import dev.kation.graph.Node;
import dev.kation.graph.Ops;
import dev.kation.model.Potential;
import dev.kation.structure.Property;
import dev.kation.support.KationException;
import dev.kation.training.Examples.Example;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Molecules that join every batch, so that each frame's energy is compared as the energy of forming
 * it from them, in the model and in the data alike (eMLP, Eq. 32).
 */
final class ReferenceMolecules {
  /** Without labels, so that they add nothing to a loss themselves. */
  final List<Example> examples;

  private final double[] energies;
  private final SimpleMatrix compositions;
  private final SimpleMatrix inverse;
  private final Node chosen;
  private final Node amounts;

  ReferenceMolecules(Dataset molecules, Potential model, Examples source) {
    List<Example> labelled = source.get(molecules, IntStream.range(0, molecules.size()).toArray());
    energies =
        molecules.stream()
            .mapToDouble(
                m ->
                    Labels.find(m, "energy")
                        .orElseThrow(
                            () ->
                                new KationException(
                                    "The reference molecule "
                                        + m.origin()
                                        + " has no energy; give it one."))[0])
            .toArray();
    examples =
        labelled.stream()
            .map(
                e ->
                    new Example(
                        e.structure().withInfo("weight", Property.of(0)),
                        e.frame(),
                        e.descriptors()))
            .toList();
    compositions = new SimpleMatrix(model.species().size(), examples.size());
    for (int m = 0; m < examples.size(); m++) {
      compositions.setColumn(m, composition(examples.get(m)));
    }
    inverse = compositions.pseudoInverse();
    chosen = Ops.input("reference molecule", Domain.FRAME, examples.size());
    amounts = Ops.input("reference amounts", Domain.FRAME, examples.size());
  }

  /** Frames' predicted energies, less those of the molecules that they are formed from. */
  Node formation(Node energy) {
    Node rest = energy;
    for (int m = 0; m < examples.size(); m++) {
      Node own = Ops.total(Ops.multiply(energy, Columns.pick(chosen, m)));
      rest = Ops.subtract(rest, Ops.multiply(own, Columns.pick(amounts, m)));
    }
    return rest;
  }

  /** The same of a frame's label. */
  double formation(double energy, Example frame) {
    return energy - amountsIn(frame).dot(new SimpleMatrix(energies));
  }

  /** Takes a batch that ends with the molecules. */
  void feed(Batch batch, List<Example> frames) {
    int count = examples.size();
    double[] marks = new double[frames.size() * count];
    for (int m = 0; m < count; m++) {
      marks[(frames.size() - count + m) * count + m] = 1;
    }
    batch.put(chosen.name(), marks);
    batch.put(
        amounts.name(),
        frames.stream().flatMapToDouble(f -> Arrays.stream(amountsIn(f).getDDRM().data)).toArray());
  }

  private SimpleMatrix amountsIn(Example frame) {
    SimpleMatrix wanted = composition(frame);
    SimpleMatrix found = inverse.mult(wanted);
    if (compositions.mult(found).minus(wanted).normF() > 1e-6) {
      throw new KationException(
          "%s cannot be formed from the reference molecules; add one for each element, and H+ for ions."
              .formatted(frame.structure().origin()));
    }
    return found;
  }

  private SimpleMatrix composition(Example frame) {
    double[] counts = new double[compositions.getNumRows()];
    Arrays.stream(frame.frame().species()).forEach(s -> counts[s]++);
    return new SimpleMatrix(counts);
  }
}
