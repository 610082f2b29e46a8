package dev.kation.model;

/** The factors that turn the spread of an ensemble's members into an estimate of its error. */
public record Calibration(double energy, double forces) {
  public static final Calibration NONE = new Calibration(1, 1);
}
