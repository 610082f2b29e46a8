package dev.kation.dynamics;

import dev.kation.structure.Structure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The last few steps of a run, to show how it came to grief. */
final class Approach implements Observer {
  private static final int MOST_FRAMES = 20;
  private static final int MOST_NUMBERS = 1 << 21;

  private final int capacity;
  private final int stride;

  /** Each slot holds a step, its cell and its positions. */
  private final double[] slots;

  Approach(State state) {
    stride = 10 + state.coordinates;
    capacity = Math.max(2, Math.min(MOST_FRAMES, MOST_NUMBERS / stride));
    slots = new double[capacity * stride];
    Arrays.fill(slots, -1);
  }

  @Override
  public void observe(State state) {
    int at = (int) (state.step % capacity) * stride;
    slots[at] = (double) state.step;
    System.arraycopy(state.cell.vectors(), 0, slots, at + 1, 9);
    System.arraycopy(state.positions, 0, slots, at + 10, state.coordinates);
  }

  /** The steps before the state's, oldest first. */
  List<Structure> frames(State state) {
    List<Structure> frames = new ArrayList<>();
    for (long step = Math.max(0, state.step - capacity); step < state.step; step++) {
      int at = (int) (step % capacity) * stride;
      if ((long) slots[at] == step) {
        frames.add(
            state.geometry(
                Arrays.copyOfRange(slots, at + 10, at + stride),
                state.cell.withVectors(Arrays.copyOfRange(slots, at + 1, at + 10)),
                step));
      }
    }
    return frames;
  }

  void exchange(Variables variables) {
    variables.update("approach", slots);
  }
}
