package dev.kation.coarse;

import dev.kation.data.Labels;
import dev.kation.neighbors.Bonds;
import dev.kation.neighbors.Molecules;
import dev.kation.structure.Cell;
import dev.kation.structure.Elements;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The molecules of one frame, by kind. It serves every other frame of the same atoms. */
final class Census {
  /** No bond of a molecule that is intact is so much longer than its covalent radii. */
  private static final double BROKEN = 1.6;

  /** One molecule. */
  record Member(Template kind, int[] atoms) {}

  private final List<Species> species;
  private final Molecules molecules;
  final Map<String, Template> kinds = new LinkedHashMap<>();
  final List<Member> members = new ArrayList<>();

  /** Molecules must be like the known ones of their formula, or else like the first. */
  Census(Structure frame, Collection<Template> known) {
    species = frame.species();
    molecules = new Molecules(frame);
    known.forEach(kind -> kinds.put(kind.formula(), kind));
    double[] whole = molecules.whole(frame.positions(), frame.cell());
    List<List<Bonds.Bond>> bonds = Bonds.direct(frame);
    for (int m = 0; m < molecules.count(); m++) {
      int[] atoms = molecules.atoms(m);
      Template own = Template.of(frame, atoms, whole, bonds);
      Template kind = kinds.computeIfAbsent(own.formula(), formula -> own);
      if (!kind.atoms().equals(own.atoms())) {
        throw mismatch(
            frame,
            atoms[0],
            kind,
            "lists its atoms as " + own.atoms() + ", not as " + kind.atoms());
      }
      members.add(new Member(kind, atoms));
    }
  }

  boolean serves(Structure frame) {
    return species.equals(frame.species());
  }

  /** A frame's positions with each molecule whole, and checked to be bonded as its kind is. */
  double[] whole(Structure frame) {
    double[] x = molecules.whole(frame.positions(), frame.cell());
    for (Member member : members) {
      for (int n = 0; n < member.atoms.length; n++) {
        for (int partner : member.kind.bonds().get(n)) {
          int a = member.atoms[n];
          int b = member.atoms[partner];
          if (species.get(a).atomicNumber() * species.get(b).atomicNumber() > 0
              && Cell.OPEN.distance(x, a, b)
                  > BROKEN
                      * (Elements.covalentRadius(species.get(a))
                          + Elements.covalentRadius(species.get(b)))) {
            throw mismatch(
                frame,
                member.atoms[0],
                member.kind,
                "lacks the bond between atoms " + a + " and " + b);
          }
        }
      }
    }
    return x;
  }

  static double[] forcesOf(Structure frame) {
    return Labels.find(frame, "forces")
        .orElseThrow(
            () ->
                new KationException(
                    ("%s has no forces, and coarse-graining learns from them; write them to the trajectory"
                            + " (nstfout in GROMACS, fx fy fz in LAMMPS). To map frames for analysis alone, use mapPositions.")
                        .formatted(frame.origin())));
  }

  private static KationException mismatch(Structure frame, int atom, Template kind, String fault) {
    return new KationException(
        "In %s, the %s of atom %s does not match the mapping: it %s. Give every such molecule the same atoms in the same order."
            .formatted(frame.origin(), kind.formula(), atom, fault));
  }
}
