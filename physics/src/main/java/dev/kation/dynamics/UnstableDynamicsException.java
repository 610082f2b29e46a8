package dev.kation.dynamics;

import dev.kation.support.KationException;

/** A run blew up. The simulation's state is left as it was at that step. */
public final class UnstableDynamicsException extends KationException {
  private static final long serialVersionUID = 1L;

  private final long step;
  private final int atom;

  UnstableDynamicsException(String message, long step, int atom) {
    super(message);
    this.step = step;
    this.atom = atom;
  }

  public long step() {
    return step;
  }

  /** The atom most affected, counting from 0; or −1 if it is the cell. */
  public int atom() {
    return atom;
  }
}
