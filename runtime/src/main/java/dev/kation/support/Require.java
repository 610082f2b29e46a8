package dev.kation.support;

/** Checks of settings. Each returns the value that it accepts, and none accepts NaN or infinity. */
@Internal
public final class Require {
  private Require() {}

  public static double positive(String what, double value) {
    return positive(what, value, "");
  }

  public static double positive(String what, double value, String unit) {
    return that(value > 0, what, value, unit, "a finite value above zero");
  }

  public static double notNegative(String what, double value) {
    return notNegative(what, value, "");
  }

  public static double notNegative(String what, double value, String unit) {
    return that(value >= 0, what, value, unit, "a finite value of zero or more");
  }

  public static double finite(String what, double value, String unit) {
    return that(true, what, value, unit, "a finite value instead");
  }

  public static double fraction(String what, double value) {
    return that(value >= 0 && value < 1, what, value, "", "a number from 0 to below 1");
  }

  public static int atLeast(String what, int value, int least) {
    return (int) that(value >= least, what, value, "", least + " or more");
  }

  private static double that(boolean holds, String what, double value, String unit, String wanted) {
    if (!holds || !Double.isFinite(value)) {
      String shown = String.valueOf(value).replaceFirst("\\.0$", "") + " " + unit;
      throw new KationException("The %s is %s; give %s.".formatted(what, shown.strip(), wanted));
    }
    return value;
  }
}
