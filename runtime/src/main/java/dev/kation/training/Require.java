package dev.kation.training;

import dev.kation.support.KationException;

/** Checks of settings. Each returns the value that it accepts. */
final class Require {
  private Require() {}

  static double positive(String what, double value) {
    return that(value > 0 && Double.isFinite(value), what, value, "a positive number");
  }

  static double notNegative(String what, double value) {
    return that(value >= 0 && Double.isFinite(value), what, value, "zero or more");
  }

  static double fraction(String what, double value) {
    return that(value >= 0 && value < 1, what, value, "a number from 0 to below 1");
  }

  static int atLeast(String what, int value, int least) {
    return that(value >= least, what, value, least + " or more");
  }

  private static <T> T that(boolean holds, String what, T value, String expected) {
    if (!holds) {
      throw new KationException("The " + what + " is " + value + "; give " + expected + ".");
    }
    return value;
  }
}
