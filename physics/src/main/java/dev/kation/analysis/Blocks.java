package dev.kation.analysis;

import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** Block averages: a run is cut into parts, and their scatter gives the error of their mean. */
final class Blocks {
  private Blocks() {}

  static void requireCount(int blocks) {
    if (blocks < 1 || blocks > 1000) {
      throw new KationException("Cannot average over " + blocks + " blocks; use 1 to 1000.");
    }
  }

  /**
   * Each block's sums, to which every frame adds. There are fewer blocks if there are few frames.
   */
  static double[][] sums(Trajectory run, int width, BiConsumer<Structure, double[]> add) {
    int frames = run.frames().size();
    double[][] sums = new double[Math.min(run.blocks(), frames)][width];
    for (int frame = 0; frame < frames; frame++) {
      add.accept(run.frames().get(frame), sums[(int) ((long) frame * sums.length / frames)]);
    }
    return sums;
  }

  /**
   * Divides each block by the weight that it ends with, so that their mean is that of all frames.
   */
  static double[][] normalized(double[][] sums, int weight, int length) {
    double mean = mean(each(sums, block -> block[weight]));
    double[] total = new double[length];
    Arrays.setAll(total, i -> mean(each(sums, block -> block[i])) / mean);
    return map(
        sums,
        block -> {
          double[] result = new double[length];
          Arrays.setAll(result, i -> total[i] + (block[i] - total[i] * block[weight]) / mean);
          return result;
        });
  }

  static double[] each(double[][] blocks, ToDoubleFunction<double[]> measure) {
    return Arrays.stream(blocks).mapToDouble(measure).toArray();
  }

  static double[][] map(double[][] blocks, UnaryOperator<double[]> change) {
    return Arrays.stream(blocks).map(change).toArray(double[][]::new);
  }

  static double[][] scaled(double[][] blocks, double factor) {
    return map(blocks, block -> Arrays.stream(block).map(y -> factor * y).toArray());
  }

  static double mean(double[] values) {
    return Arrays.stream(values).sum() / values.length;
  }

  static double error(double[] values) {
    double mean = mean(values);
    double squares = Arrays.stream(values).map(v -> (v - mean) * (v - mean)).sum();
    return values.length < 2
        ? Double.NaN
        : Math.sqrt(squares / (values.length - 1) / values.length);
  }

  /** Equally spaced points, from {@code offset} spacings on. */
  static double[] grid(int count, double spacing, double offset) {
    double[] points = new double[count];
    Arrays.setAll(points, i -> (i + offset) * spacing);
    return points;
  }

  /** Where the mean curve is highest; the error is from the blocks' own peaks. */
  static Estimate peak(String name, Curve curve, double[][] blocks, String unit) {
    return new Estimate(
        name, curve.peak(), error(each(blocks, y -> Curve.peak(curve.x(), y))), unit);
  }
}
