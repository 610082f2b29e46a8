package dev.kation.coarse;

import dev.kation.neighbors.Bonds;
import dev.kation.neighbors.Molecules;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A kind of molecule, with its atoms in the order of the file.
 *
 * @param bonds each atom's partners
 * @param positions of one such molecule, in Å
 */
public record Template(List<Species> atoms, List<List<Integer>> bonds, double[] positions) {
  /** Takes these atoms of a structure, at positions that make them whole. */
  static Template of(Structure frame, int[] members, double[] whole, List<List<Bonds.Bond>> bonds) {
    return new Template(
        Arrays.stream(members).mapToObj(frame.species()::get).toList(),
        Arrays.stream(members)
            .mapToObj(
                atom ->
                    bonds.get(atom).stream()
                        .map(bond -> Arrays.binarySearch(members, bond.atom()))
                        .filter(own -> own >= 0)
                        .sorted()
                        .toList())
            .toList(),
        Rows3.take(whole, members));
  }

  public String formula() {
    return Molecules.formula(atoms);
  }

  public int size() {
    return atoms.size();
  }

  double[] masses() {
    return atoms.stream().mapToDouble(Species::mass).toArray();
  }

  /** Whether bonds among these atoms join them all. */
  boolean joins(List<Integer> part) {
    List<Integer> reached = new ArrayList<>(part.subList(0, Math.min(1, part.size())));
    for (int n = 0; n < reached.size(); n++) {
      bonds.get(reached.get(n)).stream()
          .filter(atom -> part.contains(atom) && !reached.contains(atom))
          .toList()
          .forEach(reached::add);
    }
    return !part.isEmpty() && reached.size() == part.size();
  }
}
