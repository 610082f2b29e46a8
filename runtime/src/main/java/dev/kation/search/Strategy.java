package dev.kation.search;

import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/** Chooses the points of a search, each from the results before it. */
@FunctionalInterface
public interface Strategy {
  /** The next point in the unit cube, or none if the search is over. */
  Optional<double[]> next(List<Hyperparameter<?>> space, List<Search.Result> sofar);

  /** Every value of each choice and integer, and {@code points} across each continuous range. */
  static Strategy grid(int points) {
    requireAtLeast(2, points, "points");
    return (space, sofar) -> {
      double[] point = new double[space.size()];
      int rest = sofar.size();
      for (int axis = point.length - 1; axis >= 0; axis--) {
        int levels = space.get(axis).levels;
        point[axis] = levels == 0 ? rest % points / (points - 1.0) : (rest % levels + 0.5) / levels;
        rest /= levels == 0 ? points : levels;
      }
      return rest == 0 ? Optional.of(point) : Optional.empty();
    };
  }

  static Strategy random(int trials, long seed) {
    requireAtLeast(1, trials, "trials");
    return (space, sofar) ->
        untried(space, sofar, seed).findFirst().filter(point -> sofar.size() < trials);
  }

  /** A few random trials, and then those of greatest expected improvement. */
  static Strategy bayesian(int trials, long seed) {
    Strategy random = random(trials, seed);
    return (space, sofar) ->
        sofar.size() < Math.max(4, space.size() + 2) || sofar.size() >= trials
            ? random.next(space, sofar)
            : new GaussianProcess(space, sofar).mostPromising(untried(space, sofar, seed));
  }

  /** Random points that no trial has had. A small space can run out of them. */
  private static Stream<double[]> untried(
      List<Hyperparameter<?>> space, List<Search.Result> sofar, long seed) {
    Random random = new Random((seed * 1_000_003 + sofar.size()) * 0x9E3779B97F4A7C15L);
    return Stream.generate(
            () -> space.stream().mapToDouble(axis -> axis.snapped(random.nextDouble())).toArray())
        .limit(2000)
        .filter(point -> sofar.stream().noneMatch(r -> Arrays.equals(r.trial().point, point)));
  }

  private static void requireAtLeast(int least, int value, String what) {
    if (value < least) {
      throw new KationException(
          "A search cannot have %s %s; give %s or more.".formatted(value, what, least));
    }
  }
}
