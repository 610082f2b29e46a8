package dev.kation.backend.simd;

/**
 * A column times a constant, or the constant alone if the column is null. Carrying factors this way
 * makes slices, signs, scales and known zeros free.
 */
record Scaled(double factor, Column column) {
  static final Scaled ZERO = new Scaled(0, null);
  static final Scaled ONE = new Scaled(1, null);

  static Scaled of(Column column) {
    return new Scaled(1, column);
  }

  boolean isZero() {
    return factor == 0;
  }
}
