package dev.kation.training;

import dev.kation.support.Require;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** How large batches may be. A frame with more atoms than the budget is a batch by itself. */
public record Batching(int frames, int atoms) {
  public Batching {
    Require.atLeast("number of frames in a batch", frames, 1);
    Require.atLeast("number of atoms in a batch", atoms, 1);
  }

  public static Batching ofFrames(int frames) {
    return new Batching(frames, Integer.MAX_VALUE);
  }

  public static Batching ofAtoms(int atoms) {
    return new Batching(Integer.MAX_VALUE, atoms);
  }

  /** Cuts frames, taken in the given order, into batches. */
  public List<int[]> cut(int[] order, int[] atomsOfFrame) {
    List<int[]> batches = new ArrayList<>();
    for (int start = 0; start < order.length; ) {
      int end = start + 1;
      long size = atomsOfFrame[order[start]];
      while (end < order.length
          && end - start < frames
          && size + atomsOfFrame[order[end]] <= atoms) {
        size += atomsOfFrame[order[end++]];
      }
      batches.add(Arrays.copyOfRange(order, start, end));
      start = end;
    }
    return batches;
  }
}
