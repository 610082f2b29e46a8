package dev.kation.training;

import java.util.Map;

/**
 * How one epoch went. The maps hold {@code loss} and errors such as {@code force_mae} and {@code
 * energy_rmse_per_atom}, in eV and Å.
 *
 * @param number counts from 1 within the stage
 * @param learningRate the highest of the epoch
 * @param seconds spent in the stage so far
 * @param training averaged over the epoch's batches, as the weights changed
 * @param validation after the epoch; empty without validation data
 */
public record Epoch(
    String stage,
    int number,
    double learningRate,
    double seconds,
    Map<String, Double> training,
    Map<String, Double> validation) {

  /** The validation figures, or without validation data the training ones. */
  public Map<String, Double> scores() {
    return validation.isEmpty() ? training : validation;
  }

  public double loss() {
    return scores().get("loss");
  }
}
