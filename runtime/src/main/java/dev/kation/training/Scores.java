package dev.kation.training;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Each loss term's running sums over the batches of an epoch. */
final class Scores {
  final double[] losses;
  final long[] frames;
  final Tally[] errors;

  Scores(int terms) {
    losses = new double[terms];
    frames = new long[terms];
    errors = Stream.generate(Tally::new).limit(terms).toArray(Tally[]::new);
  }

  Map<String, Double> metrics(List<Comparison> comparisons) {
    Map<String, Double> metrics = new LinkedHashMap<>(Map.of("loss", 0.0));
    for (int k = 0; k < losses.length; k++) {
      LossTerm term = comparisons.get(k).term;
      if (frames[k] > 0) {
        metrics.merge("loss", term.weight() * losses[k] / frames[k], Double::sum);
        errors[k].report(term.label(), comparisons.get(k).isPerAtom(), metrics);
      }
    }
    return metrics;
  }
}
