package dev.kation.search;

import dev.kation.support.KationException;
import java.util.List;
import java.util.function.DoubleFunction;

/** One axis of a search. Strategies see it as the interval from 0 to 1. */
public final class Hyperparameter<T> {
  final String name;

  /** The number of distinct values; zero for a continuous range. */
  final int levels;

  /** Whether neighbouring values are alike, as those of a choice are not. */
  final boolean ordered;

  final DoubleFunction<T> value;

  private Hyperparameter(String name, int levels, boolean ordered, DoubleFunction<T> value) {
    this.name = name;
    this.levels = levels;
    this.ordered = ordered;
    this.value = value;
  }

  public static <T> Hyperparameter<T> choice(String name, List<T> values) {
    List<T> all = List.copyOf(values);
    require(!all.isEmpty(), name, "at least one value");
    return new Hyperparameter<>(name, all.size(), false, u -> all.get(level(u, all.size())));
  }

  /** From {@code low} to {@code high}, inclusive. */
  public static Hyperparameter<Integer> integer(String name, int low, int high) {
    require(low <= high && (long) high - low < Integer.MAX_VALUE, name, "a range that rises");
    return new Hyperparameter<>(name, high - low + 1, true, u -> low + level(u, high - low + 1));
  }

  public static Hyperparameter<Double> uniform(String name, double low, double high) {
    require(low < high && Double.isFinite(high - low), name, "a range that rises");
    return new Hyperparameter<>(name, 0, true, u -> (1 - u) * low + u * high);
  }

  public static Hyperparameter<Double> logUniform(String name, double low, double high) {
    require(0 < low && low < high && Double.isFinite(high), name, "a positive range that rises");
    return new Hyperparameter<>(name, 0, true, u -> Math.pow(low, 1 - u) * Math.pow(high, u));
  }

  /** The middle of the part of the interval that has the same value. */
  double snapped(double u) {
    return levels == 0 ? u : (level(u, levels) + 0.5) / levels;
  }

  private static int level(double u, int levels) {
    return Math.min((int) (u * levels), levels - 1);
  }

  private static void require(boolean holds, String name, String expected) {
    if (!holds) {
      throw new KationException("The hyperparameter '" + name + "' needs " + expected + ".");
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
