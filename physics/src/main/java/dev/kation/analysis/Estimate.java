package dev.kation.analysis;

import java.util.Locale;

/**
 * A measured number.
 *
 * @param error its standard error; NaN if there were too few data to tell
 */
public record Estimate(String name, double value, double error, String unit) {
  /** The mean of the blocks' values, with its standard error. */
  static Estimate of(String name, double[] blocks, String unit) {
    return new Estimate(name, Blocks.mean(blocks), Blocks.error(blocks), unit);
  }

  /** The value and the error, rounded to two digits of the error, such as (7.2 ± 1.3)e-11 m²/s. */
  public String amount() {
    if (!(error > 1e-9 * Math.abs(value)) || !Double.isFinite(value + error)) {
      return String.format(Locale.ROOT, "%.5g %s", value, unit).strip();
    }
    int size = (int) Math.floor(Math.log10(Math.max(Math.abs(value), error)));
    int exponent = size < -3 || size > 4 ? size : 0;
    double scale = Math.pow(10, -exponent);
    int decimals = Math.max(0, 1 - (int) Math.floor(Math.log10(error * scale)));
    String number = "%." + decimals + "f";
    String both = String.format(Locale.ROOT, number + " ± " + number, value * scale, error * scale);
    return ((exponent == 0 ? both : "(" + both + ")e" + exponent) + " " + unit).strip();
  }

  @Override
  public String toString() {
    return name + ": " + amount();
  }
}
