package dev.kation.coarse;

import dev.kation.support.KationException;
import dev.kation.support.Units;
import dev.kation.support.Vectors;
import dev.kation.training.Optimizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Learns which atoms form a bead, by annealing a Gumbel softmax under T-NFF's Eq. 1.
 *
 * @param forceWeight the ρ of that equation, in Å² per eV/Å
 * @param starts how often it anneals; the best result with connected beads is kept
 */
public record AutoEncoder(double forceWeight, int steps, int starts, long seed) {
  public static final AutoEncoder DEFAULT =
      new AutoEncoder(0.001 / Units.KCAL_PER_MOL, 3000, 12, 1);

  private static final int BATCH = 8;

  /** Of the first logits, per Å. */
  private static final double SHARPNESS = 2;

  private static final double RATE = 0.004;

  /** The loss, with its derivatives by the logits (beads by atoms) and by the decoder. */
  record Slope(double loss, SimpleMatrix logits, SimpleMatrix decoder) {}

  public AutoEncoder {
    if (!(forceWeight >= 0) || steps < 1 || starts < 1) {
      throw new KationException(
          "An auto-encoder needs a force weight of zero or more, and at least one step and start.");
    }
  }

  MoleculeMapping learn(Samples samples, int beads, String prefix) {
    Template kind = samples.kind();
    if (beads < 1 || beads > kind.size()) {
      throw new KationException(
          "%s cannot have %s beads; give 1 to %s.".formatted(kind.formula(), beads, kind.size()));
    }
    SimpleMatrix moments = samples.moments();
    SplittableRandom random = new SplittableRandom(seed);
    return IntStream.range(0, beads == 1 ? 1 : starts)
        .mapToObj(start -> harden(anneal(samples, moments, beads, random.split()), kind))
        .filter(groups -> groups.size() == beads)
        .map(groups -> MoleculeMapping.fit(kind, moments, groups, prefix))
        .min(
            Comparator.comparing((MoleculeMapping m) -> !m.isConnected())
                .thenComparingDouble(m -> hardLoss(m, samples)))
        .orElseThrow(
            () ->
                new KationException(
                    "Each attempt left one of the %s beads of %s empty; ask for fewer, or give them by hand."
                        .formatted(beads, kind.formula())));
  }

  private SimpleMatrix anneal(
      Samples samples, SimpleMatrix moments, int beads, SplittableRandom random) {
    int atoms = samples.kind().size();
    SimpleMatrix logits = aroundRandomAtoms(moments, beads, random);
    SimpleMatrix decoder = softmax(logits).transpose();
    Optimizer.Descent adam = (Optimizer.Descent) Optimizer.adam();
    double[][] ofLogits = new double[adam.moments()][beads * atoms];
    double[][] ofDecoder = new double[adam.moments()][beads * atoms];
    for (int step = 1; step <= steps && beads > 1; step++) {
      double tau = 4 * Math.exp(-step / (0.4 * steps)) + 0.2;
      SimpleMatrix noise = filled(beads, atoms, () -> -Math.log(random.nextExponential()));
      List<SimpleMatrix> forces =
          random.ints(BATCH, 0, samples.forces().size()).mapToObj(samples.forces()::get).toList();
      Slope slope = slope(logits.plus(noise), decoder, tau, moments, forces);
      adam.update(logits.getDDRM().data, slope.logits.getDDRM().data, ofLogits, RATE, step);
      adam.update(decoder.getDDRM().data, slope.decoder.getDDRM().data, ofDecoder, RATE, step);
    }
    return logits;
  }

  /**
   * With C the softmax over beads, and E its rows scaled to sum to one: mean (D E x − x)² + ρ mean
   * |C f|.
   */
  Slope slope(
      SimpleMatrix logits,
      SimpleMatrix decoder,
      double tau,
      SimpleMatrix moments,
      List<SimpleMatrix> forces) {
    int beads = logits.getNumRows();
    int atoms = logits.getNumCols();
    SimpleMatrix overBeads = SimpleMatrix.ones(beads, beads);
    SimpleMatrix overAtoms = SimpleMatrix.ones(atoms, atoms);
    SimpleMatrix assignment = softmax(logits.divide(tau));
    SimpleMatrix sizes = assignment.mult(overAtoms);
    SimpleMatrix encoder = assignment.elementDiv(sizes);
    SimpleMatrix miss = decoder.mult(encoder).minus(SimpleMatrix.identity(atoms));
    SimpleMatrix byProduct = miss.mult(moments).scale(2.0 / (3 * atoms));
    double loss = byProduct.elementMult(miss).elementSum() / 2;
    SimpleMatrix byEncoder = decoder.transpose().mult(byProduct);
    SimpleMatrix byAssignment =
        byEncoder.minus(byEncoder.elementMult(encoder).mult(overAtoms)).elementDiv(sizes);
    double share = forceWeight / (beads * forces.size());
    for (SimpleMatrix force : forces) {
      SimpleMatrix onBeads = assignment.mult(force);
      SimpleMatrix lengths =
          onBeads.elementMult(onBeads).mult(SimpleMatrix.ones(3, 3)).plus(1e-24).elementPower(0.5);
      loss += share * lengths.elementSum() / 3;
      byAssignment = byAssignment.plus(share, onBeads.elementDiv(lengths).mult(force.transpose()));
    }
    SimpleMatrix centred = byAssignment.minus(overBeads.mult(byAssignment.elementMult(assignment)));
    return new Slope(
        loss, centred.elementMult(assignment).divide(tau), byProduct.mult(encoder.transpose()));
  }

  /**
   * Each atom goes to its likeliest bead, and a hydrogen to its partner's if there are enough
   * others. Beads are ordered by their first atoms.
   */
  private static List<List<Integer>> harden(SimpleMatrix logits, Template kind) {
    long others = kind.atoms().stream().filter(atom -> atom.atomicNumber() != 1).count();
    Map<Integer, List<Integer>> groups = new LinkedHashMap<>();
    for (int atom = 0; atom < logits.getNumCols(); atom++) {
      boolean follows =
          others >= logits.getNumRows()
              && kind.atoms().get(atom).atomicNumber() == 1
              && kind.bonds().get(atom).size() == 1;
      SimpleMatrix own = logits.getColumn(follows ? kind.bonds().get(atom).get(0) : atom);
      int bead =
          IntStream.range(0, own.getNumRows())
              .boxed()
              .max(Comparator.comparingDouble(own::get))
              .orElseThrow();
      groups.computeIfAbsent(bead, unused -> new ArrayList<>()).add(atom);
    }
    return List.copyOf(groups.values());
  }

  /**
   * Logits that fall with the mean distance from atoms drawn far apart. From even ones, a free
   * decoder settles on beads that are scattered over the molecule.
   */
  private static SimpleMatrix aroundRandomAtoms(
      SimpleMatrix moments, int beads, SplittableRandom random) {
    int atoms = moments.getNumRows();
    SimpleMatrix logits = new SimpleMatrix(beads, atoms);
    double[] gaps = DoubleStream.generate(() -> 1e6).limit(atoms).toArray();
    for (int bead = 0; bead < beads; bead++) {
      double[] lots = Arrays.stream(gaps).map(gap -> gap / random.nextExponential()).toArray();
      int centre =
          IntStream.range(0, atoms).reduce((a, b) -> lots[b] > lots[a] ? b : a).orElseThrow();
      for (int atom = 0; atom < atoms; atom++) {
        double squared =
            Math.max(
                0,
                moments.get(atom, atom)
                    + moments.get(centre, centre)
                    - 2 * moments.get(atom, centre));
        gaps[atom] = Math.min(gaps[atom], squared);
        logits.set(bead, atom, -SHARPNESS * Math.sqrt(squared));
      }
    }
    return logits;
  }

  /** Over the beads. */
  private static SimpleMatrix softmax(SimpleMatrix logits) {
    SimpleMatrix weights = logits.copy();
    for (int atom = 0; atom < logits.getNumCols(); atom++) {
      SimpleMatrix own =
          logits.getColumn(atom).minus(logits.getColumn(atom).elementMax()).elementExp();
      weights.setColumn(atom, own.divide(own.elementSum()));
    }
    return weights;
  }

  private double hardLoss(MoleculeMapping mapping, Samples samples) {
    double force =
        samples.forces().stream()
            .map(f -> mapping.sum(f.getDDRM().data))
            .flatMapToDouble(
                f -> IntStream.range(0, f.length / 3).mapToDouble(b -> Vectors.length(f, 3 * b)))
            .average()
            .orElseThrow();
    return mapping.error() * mapping.error() / 3 + forceWeight * force;
  }

  private static SimpleMatrix filled(int rows, int columns, DoubleSupplier values) {
    return new SimpleMatrix(
        rows, columns, true, DoubleStream.generate(values).limit((long) rows * columns).toArray());
  }
}
