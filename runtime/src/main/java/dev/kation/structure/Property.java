package dev.kation.structure;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The values of a per-atom column or of a per-frame key, row by row. A per-frame key has one row.
 * Integers and flags are held as numbers and remember their type for writing.
 *
 * @param width values per row
 * @param numbers empty for text; not copied, so leave it unchanged
 * @param texts empty unless the type is text
 */
public record Property(Type type, int width, double[] numbers, List<String> texts) {
  /** The value types of extended XYZ. */
  public enum Type {
    REAL,
    INTEGER,
    LOGICAL,
    TEXT
  }

  public static Property column(int width, double[] values) {
    return new Property(Type.REAL, width, values, List.of());
  }

  public static Property of(double... values) {
    return column(values.length, values);
  }

  public static Property integer(long value) {
    return new Property(Type.INTEGER, 1, new double[] {(double) value}, List.of());
  }

  public static Property flag(boolean value) {
    return new Property(Type.LOGICAL, 1, new double[] {value ? 1 : 0}, List.of());
  }

  public static Property text(String value) {
    return new Property(Type.TEXT, 1, new double[0], List.of(value));
  }

  /** Some of its rows. */
  public Property rows(int[] chosen) {
    IntStream at =
        Arrays.stream(chosen).flatMap(row -> IntStream.range(row * width, (row + 1) * width));
    return type == Type.TEXT
        ? new Property(type, width, numbers, at.mapToObj(texts::get).toList())
        : new Property(type, width, at.mapToDouble(i -> numbers[i]).toArray(), texts);
  }

  public boolean isNumeric() {
    return type == Type.REAL || type == Type.INTEGER;
  }

  /** The number of values in all rows. */
  public int size() {
    return type == Type.TEXT ? texts.size() : numbers.length;
  }
}
