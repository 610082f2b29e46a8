package dev.kation.training;

import java.util.List;

/** An optimiser at work on one stage. */
interface Updater {
  /**
   * Scores a batch and learns from it. Returns false if no frame had a label.
   *
   * @param epochs how many of the stage's have passed
   */
  boolean step(RunState state, List<Examples.Example> batch, double epochs, double rate);
}
