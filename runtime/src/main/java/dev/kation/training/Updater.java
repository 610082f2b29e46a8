package dev.kation.training;

import java.util.List;

/** An optimiser at work on one stage. */
interface Updater extends AutoCloseable {
  /**
   * Scores a batch and learns from it. Returns false if no frame had a label.
   *
   * @param epochs how many of the stage's have passed
   */
  boolean step(RunState state, List<Examples.Example> batch, double epochs, double rate);

  /** Whether it keeps the weights' averages itself. */
  default boolean averages() {
    return false;
  }

  /** Brings the state's arrays up to date, if it works on copies. */
  default void synchronize() {}

  @Override
  default void close() {}
}
