package dev.kation.dynamics;

import dev.kation.support.KationException;

/** Checks of settings. NaN and infinity pass none of them. */
final class Require {
  private Require() {}

  static void positive(String name, double value, String unit) {
    check(value > 0, name, value, unit, "above zero");
  }

  static void notNegative(String name, double value, String unit) {
    check(value >= 0, name, value, unit, "of zero or more");
  }

  private static void check(boolean holds, String name, double value, String unit, String range) {
    if (!holds || !Double.isFinite(value)) {
      String shown = String.valueOf(value).replaceFirst("\\.0$", "");
      throw new KationException(
          "The %s is %s %s; give a finite value %s.".formatted(name, shown, unit, range));
    }
  }
}
