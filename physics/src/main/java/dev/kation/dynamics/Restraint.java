package dev.kation.dynamics;

import dev.kation.support.Require;
import java.util.List;

/** A spring of energy ½ k d², with k in eV/Å². Atoms count from 0. */
public sealed interface Restraint {
  List<Integer> atoms();

  /** Ties each atom to where it starts. The anchors move with the cell. */
  record Position(List<Integer> atoms, double stiffness) implements Restraint {
    public Position {
      atoms = List.copyOf(atoms);
      Require.positive("stiffness of a restraint", stiffness, "eV/Å²");
    }
  }

  /** Holds two atoms, as their nearest images, at a length in Å. */
  record Distance(int first, int second, double length, double stiffness) implements Restraint {
    public Distance {
      Require.notNegative("length of a restraint", length, "Å");
      Require.positive("stiffness of a restraint", stiffness, "eV/Å²");
    }

    @Override
    public List<Integer> atoms() {
      return List.of(first, second);
    }
  }
}
