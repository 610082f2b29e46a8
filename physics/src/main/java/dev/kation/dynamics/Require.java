package dev.kation.dynamics;

import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.Collection;

/** Checks of settings. NaN and infinity pass none of them. */
final class Require {
  private Require() {}

  static void positive(String name, double value, String unit) {
    check(value > 0, name, value, unit, "above zero");
  }

  static void notNegative(String name, double value, String unit) {
    check(value >= 0, name, value, unit, "of zero or more");
  }

  static void finite(String name, double value, String unit) {
    check(true, name, value, unit, "instead");
  }

  static void atoms(String what, Collection<Integer> atoms, Structure structure) {
    for (int atom : atoms) {
      if (atom < 0 || atom >= structure.size()) {
        throw new KationException(
            "%s names atom %s, but %s has %s; count atoms from 0."
                .formatted(what, atom, structure.origin(), structure.size()));
      }
    }
  }

  private static void check(boolean holds, String name, double value, String unit, String range) {
    if (!holds || !Double.isFinite(value)) {
      String shown = String.valueOf(value).replaceFirst("\\.0$", "");
      throw new KationException(
          "The %s is %s; give a finite value %s."
              .formatted(name, (shown + " " + unit).strip(), range));
    }
  }
}
