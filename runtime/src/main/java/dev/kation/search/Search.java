package dev.kation.search;

import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** The trials of a hyperparameter search, in the order in which they ran. */
public record Search(List<Result> results) {
  /** A trial that failed, as when its training diverged, has an infinite score and the reason. */
  public record Result(Trial trial, double score, Optional<String> failure) {}

  /**
   * Runs a search. It fails only if every trial does. A trial that leaves the thread interrupted
   * ends the search, and does not count.
   */
  public static Search minimize(
      List<? extends Hyperparameter<?>> hyperparameters,
      Strategy strategy,
      ToDoubleFunction<Trial> objective) {
    List<Hyperparameter<?>> space = List.copyOf(hyperparameters);
    if (space.isEmpty() || space.stream().map(h -> h.name).distinct().count() < space.size()) {
      throw new KationException(
          "A search needs hyperparameters, each with its own name, but got " + space + ".");
    }
    List<Result> results = new ArrayList<>();
    for (Optional<double[]> point = strategy.next(space, results);
        point.isPresent();
        point = strategy.next(space, results)) {
      Result result = run(new Trial(space, point.get()), objective);
      if (Thread.interrupted()) {
        if (results.isEmpty()) {
          throw new KationException("The search was interrupted in its first trial; run it again.");
        }
        break;
      }
      results.add(result);
    }
    if (results.stream().allMatch(result -> result.failure.isPresent())) {
      throw new KationException(
          "Every trial failed, the first with: " + results.get(0).failure.orElseThrow());
    }
    return new Search(List.copyOf(results));
  }

  public Result best() {
    return results.stream().min(Comparator.comparingDouble(Result::score)).orElseThrow();
  }

  private static Result run(Trial trial, ToDoubleFunction<Trial> objective) {
    String failure;
    try {
      double score = objective.applyAsDouble(trial);
      if (Double.isFinite(score)) {
        return new Result(trial, score, Optional.empty());
      }
      failure = "The score is " + score + ".";
    } catch (KationException e) {
      failure = e.getMessage();
    }
    System.err.println("The trial " + trial + " failed. " + failure);
    return new Result(trial, Double.POSITIVE_INFINITY, Optional.of(failure));
  }

  /** One line per trial, the best first. */
  @Override
  public String toString() {
    return results.stream()
        .sorted(Comparator.comparingDouble(Result::score))
        .map(r -> String.format(Locale.ROOT, "%12.6g  %s", r.score, r.trial))
        .collect(Collectors.joining("\n"));
  }
}
