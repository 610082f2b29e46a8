package dev.kation.training;

import dev.kation.model.Potential;
import java.util.List;

/** A potential, with the story of the run that has just trained it. */
public final class TrainedPotential extends Potential {
  private final List<Epoch> history;
  private final boolean interrupted;

  TrainedPotential(Potential model, List<Epoch> history, boolean interrupted) {
    super(model);
    this.history = List.copyOf(history);
    this.interrupted = interrupted;
  }

  /** Every epoch of every stage. A committee's members follow each other. */
  public List<Epoch> history() {
    return history;
  }

  /** Whether the run was stopped early by interrupting its thread. */
  public boolean interrupted() {
    return interrupted;
  }
}
