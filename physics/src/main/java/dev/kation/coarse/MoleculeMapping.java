package dev.kation.coarse;

import dev.kation.neighbors.Molecules;
import dev.kation.structure.Species;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * The beads of one kind of molecule, each at its atoms' centre of mass.
 *
 * @param groups each bead's atoms, counted within the molecule
 * @param decoder atoms by beads: the least-squares map back, about the molecule's centre of mass
 * @param error the root-mean-square distance in Å of an atom from its reconstruction
 */
public record MoleculeMapping(
    Template kind,
    List<Species> beads,
    List<List<Integer>> groups,
    double[] decoder,
    double error) {

  /** Beads are named {@code PREFIX1}, {@code PREFIX2} and so on. */
  static MoleculeMapping fit(
      Template kind, SimpleMatrix moments, List<List<Integer>> groups, String prefix) {
    List<Integer> listed = groups.stream().flatMap(List::stream).sorted().toList();
    if (!listed.equals(IntStream.range(0, kind.size()).boxed().toList())
        || groups.stream().anyMatch(List::isEmpty)) {
      throw new KationException(
          "The beads %s do not divide %s; put each of its atoms 0 to %s into exactly one, and leave none empty."
              .formatted(groups, kind.formula(), kind.size() - 1));
    }
    double[] masses = kind.masses();
    List<Species> beads =
        IntStream.range(0, groups.size())
            .mapToObj(
                b ->
                    Species.bead(
                        prefix + (b + 1),
                        groups.get(b).stream().mapToDouble(atom -> masses[atom]).sum()))
            .toList();
    SimpleMatrix encoder = encoder(kind, beads, groups);
    SimpleMatrix cross = moments.mult(encoder.transpose());
    // The beads' own centre of mass is always zero, which leaves one direction undetermined.
    SimpleMatrix ridge = SimpleMatrix.identity(beads.size()).scale(1e-9 * (1 + moments.trace()));
    SimpleMatrix decoder = cross.mult(encoder.mult(cross).plus(ridge).invert());
    double unexplained = moments.minus(decoder.mult(cross.transpose())).trace();
    return new MoleculeMapping(
        kind,
        beads,
        groups,
        decoder.getDDRM().data,
        Math.sqrt(Math.max(0, unexplained) / kind.size()));
  }

  private static SimpleMatrix encoder(
      Template kind, List<Species> beads, List<List<Integer>> groups) {
    SimpleMatrix encoder = new SimpleMatrix(groups.size(), kind.size());
    for (int b = 0; b < groups.size(); b++) {
      for (int atom : groups.get(b)) {
        encoder.set(b, atom, kind.atoms().get(atom).mass() / beads.get(b).mass());
      }
    }
    return encoder;
  }

  /** Whether each bead's atoms hang together by their own bonds. */
  public boolean isConnected() {
    return groups.stream().allMatch(kind::joins);
  }

  /** The beads that a bead's atoms are bonded to. */
  @Internal
  public List<Integer> partners(int bead) {
    List<Integer> touched =
        groups.get(bead).stream().flatMap(atom -> kind.bonds().get(atom).stream()).toList();
    return IntStream.range(0, beads.size())
        .filter(other -> other != bead && groups.get(other).stream().anyMatch(touched::contains))
        .boxed()
        .toList();
  }

  /** The beads' positions or velocities, from those of one molecule's atoms. */
  public double[] encode(double[] ofAtoms) {
    return combine(ofAtoms, true);
  }

  /** The forces on the beads. */
  double[] sum(double[] ofAtoms) {
    return combine(ofAtoms, false);
  }

  private double[] combine(double[] ofAtoms, boolean byMass) {
    double[] result = new double[3 * beads.size()];
    for (int i = 0; i < result.length; i++) {
      for (int atom : groups.get(i / 3)) {
        double share = byMass ? kind.atoms().get(atom).mass() / beads.get(i / 3).mass() : 1;
        result[i] += share * ofAtoms[3 * atom + i % 3];
      }
    }
    return result;
  }

  /** Where the atoms are on average, given one molecule's beads. */
  public double[] decode(double[] ofBeads) {
    double[] masses = beads.stream().mapToDouble(Species::mass).toArray();
    double[] centre = Rows3.mean(ofBeads, masses);
    SimpleMatrix offsets = new SimpleMatrix(beads.size(), 3, true, Rows3.centred(ofBeads, masses));
    SimpleMatrix atoms = new SimpleMatrix(kind.size(), beads.size(), true, decoder).mult(offsets);
    return IntStream.range(0, 3 * kind.size())
        .mapToDouble(i -> centre[i % 3] + atoms.get(i))
        .toArray();
  }

  /** The formula of a bead's atoms. */
  public String formula(int bead) {
    return Molecules.formula(groups.get(bead).stream().map(kind.atoms()::get).toList());
  }

  @Override
  public String toString() {
    return IntStream.range(0, beads.size())
        .mapToObj(b -> "%s = %s %s".formatted(beads.get(b), formula(b), groups.get(b)))
        .collect(Collectors.joining(", ", kind.formula() + ": ", ""));
  }
}
