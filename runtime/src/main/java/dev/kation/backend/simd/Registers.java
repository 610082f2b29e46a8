package dev.kation.backend.simd;

import dev.kation.backend.simd.kernels.Kernels;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Hands out a stage's registers, the most recently freed first, since that one is in the cache. */
final class Registers {
  private final int tile;
  private final Map<Column, Integer> offsets = new HashMap<>();
  private final Map<Column, Integer> remainingUses = new HashMap<>();
  private final Deque<Integer> free = new ArrayDeque<>();
  private final Set<Column> pinned = new HashSet<>();
  private int end;

  Registers(Kernels kernels, List<Step> steps) {
    tile = kernels.tile();
    end = kernels.firstRegister();
    for (Step step : steps) {
      pin(
          step.kind == Step.Kind.FETCH
              ? step.outputs()
              : step.kind == Step.Kind.COLLECT ? step.inputs() : List.of());
      step.inputs().forEach(this::retain);
      step.outputs().stream().filter(column -> column.kept).forEach(this::retain);
    }
  }

  /** The size of scratch memory that the stage needs. */
  int end() {
    return end;
  }

  boolean holds(Column column) {
    return offsets.containsKey(column);
  }

  int of(Column column) {
    return offsets.get(column);
  }

  int[] of(List<Column> columns) {
    return columns.stream().mapToInt(this::of).toArray();
  }

  int allocate(Column column) {
    if (isPinned(column)) {
      return of(column);
    }
    if (free.isEmpty()) {
      free.push(end);
      end += tile;
    }
    offsets.put(column, free.pop());
    return of(column);
  }

  int[] allocate(List<Column> columns) {
    return columns.stream().mapToInt(this::allocate).toArray();
  }

  /** Gives columns consecutive registers that keep their values from tile to tile. */
  private void pin(List<Column> columns) {
    for (Column column : columns) {
      pinned.add(column);
      offsets.put(column, end);
      end += tile;
    }
  }

  boolean isPinned(Column column) {
    return pinned.contains(column);
  }

  /** Counts one use of each column as done. */
  void release(List<Column> columns) {
    for (Column column : columns) {
      if (remainingUses.merge(column, -1, Integer::sum) == 0 && !isPinned(column)) {
        free.push(offsets.remove(column));
      }
    }
  }

  private void retain(Column column) {
    remainingUses.merge(column, 1, Integer::sum);
  }
}
