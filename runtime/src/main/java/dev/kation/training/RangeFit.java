package dev.kation.training;

import dev.kation.backend.Backend;
import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.backend.Precision;
import dev.kation.data.Dataset;
import dev.kation.graph.Node;
import dev.kation.graph.Simplifier;
import dev.kation.model.Backends;
import dev.kation.model.Inputs;
import dev.kation.model.Potential;
import dev.kation.model.Ranges;
import dev.kation.structure.Structure;
import dev.kation.support.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Measures the ranges that a model records, on every frame. */
@Internal
public final class RangeFit {
  private RangeFit() {}

  /** The model with those of its ranges measured that have not been yet. */
  public static Potential measure(Potential model, Dataset data, ComputeOptions compute) {
    Potential fitted = model;
    for (Ranges ranges : model.ranges()) {
      Map<String, double[]> weights = fitted.weights();
      double[] table = weights.get(ranges.parameter());
      if (Arrays.stream(table).allMatch(value -> value == 0)) {
        Node x = Simplifier.bind(List.of(ranges.input()), weights).get(0);
        Summary[] summaries = summarize(x, model, data, compute);
        for (int k = 0; k < summaries.length; k++) {
          Summary s = summaries[k];
          double[] figures = {
            s.min, s.max, s.mean, Math.sqrt(s.squares / Math.max(1, s.count - 1))
          };
          for (Ranges.Statistic statistic : Ranges.Statistic.values()) {
            table[ranges.position(statistic, k / x.width(), k % x.width())] =
                figures[statistic.position()];
          }
        }
        fitted = fitted.withWeights(Map.of(ranges.parameter(), table));
      }
    }
    return fitted;
  }

  private static Summary[] summarize(
      Node x, Potential model, Dataset data, ComputeOptions compute) {
    Summary[] summaries =
        Stream.generate(Summary::new)
            .limit((long) model.species().size() * x.width())
            .toArray(Summary[]::new);
    Inputs inputs = new Inputs(model.species(), List.of(x));
    ComputeOptions exact = compute.withBackend(Backend.SIMD).withPrecision(Precision.F64);
    try (Executable executable = Backends.compile(List.of(x), exact)) {
      for (Structure structure : data) {
        Batch.Frame frame = inputs.frame(structure, 0);
        Batch batch = inputs.batch(List.of(structure), List.of(frame));
        double[] values = executable.run(batch, Map.of()).get(0);
        for (int i = 0; i < values.length; i++) {
          summaries[frame.species()[i / x.width()] * x.width() + i % x.width()].add(values[i]);
        }
      }
    }
    return summaries;
  }

  /** Welford's running mean and sum of squares, with the extremes. */
  private static final class Summary {
    long count;
    double min;
    double max;
    double mean;
    double squares;

    void add(double value) {
      min = count == 0 ? value : Math.min(min, value);
      max = count == 0 ? value : Math.max(max, value);
      double step = value - mean;
      mean += step / (double) ++count;
      squares += step * (value - mean);
    }
  }
}
