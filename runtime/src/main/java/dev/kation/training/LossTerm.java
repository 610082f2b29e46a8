package dev.kation.training;

import dev.kation.support.Require;

/**
 * One part of a loss: the mean, over the frames that have the label, of each frame's weight times
 * the mean cost of its components.
 *
 * @param label "energy", "forces", "stress", or the name of an output
 * @param perAtom whether a per-frame error is first divided by the number of atoms
 */
public record LossTerm(String label, LossFunction function, double weight, boolean perAtom) {
  public LossTerm {
    Require.positive("weight of the loss on '" + label + "'", weight);
  }

  public static LossTerm forces(LossFunction function, double weight) {
    return new LossTerm("forces", function, weight, false);
  }

  /** On the energy per atom. */
  public static LossTerm energy(LossFunction function, double weight) {
    return new LossTerm("energy", function, weight, true);
  }

  public static LossTerm stress(LossFunction function, double weight) {
    return new LossTerm("stress", function, weight, false);
  }
}
