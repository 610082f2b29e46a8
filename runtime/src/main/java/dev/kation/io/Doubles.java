package dev.kation.io;

import java.util.Arrays;

/** A growing list of numbers, for files that do not announce how many there are. */
final class Doubles {
  private double[] values = new double[64];
  private int size;

  void add(double value) {
    if (size == values.length) {
      if (size >= Limits.VALUES) {
        throw Limits.tooManyValues();
      }
      values = Arrays.copyOf(values, 2 * size);
    }
    values[size++] = value;
  }

  void read(Lines lines, int count, String what) {
    for (int k = 0; k < count; k++) {
      add(lines.real(what));
    }
  }

  int size() {
    return size;
  }

  double[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
