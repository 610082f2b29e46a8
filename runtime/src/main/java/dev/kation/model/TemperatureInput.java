package dev.kation.model;

import dev.kation.data.Dataset;
import dev.kation.data.Labels;
import dev.kation.graph.Domain;
import dev.kation.graph.Node;
import dev.kation.graph.Op;
import dev.kation.structure.Conditions;
import dev.kation.structure.Structure;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.Optional;

/** The temperature as a model's input, and the range of it on which the model was trained. */
@Internal
public final class TemperatureInput {
  private static final String RANGE = "Temperatures (K)";
  private static final String TO = " to ";

  /** By this factor beyond either end of the range, a temperature is far from it. */
  private static final double FAR = 1.1;

  private TemperatureInput() {}

  public static boolean isReadBy(Potential model) {
    String name = Inputs.property(Conditions.TEMPERATURE, Domain.FRAME, 1).name();
    return Node.sorted(model.roots()).stream()
        .anyMatch(n -> n.op() == Op.INPUT && n.name().equals(name));
  }

  public static double of(Structure frame) {
    double[] given =
        Labels.find(frame, Conditions.TEMPERATURE, false)
            .orElseThrow(
                () ->
                    new KationException(
                        "The model depends on the temperature, and %s states none; give it a key %s=300, in K."
                            .formatted(frame.origin(), Conditions.TEMPERATURE)));
    if (given.length != 1 || !(given[0] > 0)) {
      throw new KationException(
          "The temperature of %s is %s; give one positive number, in K."
              .formatted(frame.origin(), Arrays.toString(given)));
    }
    return given[0];
  }

  /** The model with its range widened to these frames' temperatures, if it reads them. */
  public static Potential record(Potential model, Dataset frames) {
    if (!isReadBy(model) || frames.isEmpty()) {
      return model;
    }
    DoubleSummaryStatistics range = rangeOf(model);
    frames.forEach(frame -> range.accept(of(frame)));
    return model.withProvenance(Map.of(RANGE, range.getMin() + TO + range.getMax()));
  }

  /** What to tell of a frame that is far colder or hotter than the training data. */
  public static Optional<String> warning(Potential model, Structure frame) {
    DoubleSummaryStatistics range = rangeOf(model);
    if (range.getCount() == 0 || !Labels.has(frame, Conditions.TEMPERATURE)) {
      return Optional.empty();
    }
    double kelvins = of(frame);
    return Optional.of(
            "Warning: %s is at %s K, far outside the %s K of the model's training; train it at that temperature too."
                .formatted(frame.origin(), kelvins, model.provenance().get(RANGE)))
        .filter(text -> kelvins < range.getMin() / FAR || kelvins > range.getMax() * FAR);
  }

  private static DoubleSummaryStatistics rangeOf(Potential model) {
    return Optional.ofNullable(model.provenance().get(RANGE)).stream()
        .flatMap(text -> Arrays.stream(text.split(TO, -1)))
        .mapToDouble(Double::parseDouble)
        .summaryStatistics();
  }
}
