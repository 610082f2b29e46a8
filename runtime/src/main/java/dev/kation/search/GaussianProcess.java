package dev.kation.search;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.distribution.continuous.NormalDistribution;

/**
 * A Matérn-5/2 process over the scores so far, with the length scale and noise of greatest
 * likelihood among a few. It fits their normal quantiles, so that one diverged run does not flatten
 * all the others.
 */
final class GaussianProcess {
  private static final double[] LENGTHS = {0.1, 0.2, 0.4, 0.8, 1.6};
  private static final double[] NOISES = {1e-4, 1e-2, 1e-1};
  private static final NormalDistribution NORMAL = new NormalDistribution();

  private record Fit(double length, SimpleMatrix inverse, SimpleMatrix weights, double cost) {}

  private final List<Hyperparameter<?>> space;
  private final List<double[]> points;
  private final SimpleMatrix targets;
  private final Fit fit;

  GaussianProcess(List<Hyperparameter<?>> space, List<Search.Result> results) {
    this.space = space;
    points = results.stream().map(result -> result.trial().point).toList();
    double[] scores = results.stream().mapToDouble(Search.Result::score).toArray();
    targets = new SimpleMatrix(Arrays.stream(scores).map(s -> quantile(s, scores)).toArray());
    fit =
        Arrays.stream(LENGTHS)
            .boxed()
            .flatMap(length -> Arrays.stream(NOISES).mapToObj(noise -> fit(length, noise)))
            .min(Comparator.comparingDouble(Fit::cost))
            .orElseThrow();
  }

  Optional<double[]> mostPromising(Stream<double[]> candidates) {
    return candidates.max(Comparator.comparingDouble(this::expectedImprovement));
  }

  private static double quantile(double score, double[] all) {
    double rank = Arrays.stream(all).map(s -> s < score ? 1 : s == score ? 0.5 : 0).sum();
    return NORMAL.inverseCumulativeProbability(rank / all.length);
  }

  private Fit fit(double length, double noise) {
    SimpleMatrix covariance = SimpleMatrix.identity(points.size()).scale(noise);
    for (int i = 0; i < points.size(); i++) {
      covariance.setColumn(i, covariance.getColumn(i).plus(covariances(points.get(i), length)));
    }
    SimpleMatrix inverse = covariance.invert();
    SimpleMatrix weights = inverse.mult(targets);
    double logDeterminant =
        Arrays.stream(covariance.svd().getSingularValues()).map(Math::log).sum();
    return new Fit(length, inverse, weights, targets.dot(weights) + logDeterminant);
  }

  private double expectedImprovement(double[] point) {
    SimpleMatrix k = covariances(point, fit.length);
    double deviation = Math.sqrt(Math.max(1 - k.dot(fit.inverse.mult(k)), 1e-12));
    double z = (targets.elementMin() - k.dot(fit.weights)) / deviation;
    return deviation * (z * NORMAL.cumulativeProbability(z) + NORMAL.density(z));
  }

  private SimpleMatrix covariances(double[] point, double length) {
    return new SimpleMatrix(
        points.stream()
            .mapToDouble(other -> Math.sqrt(5) * distance(point, other) / length)
            .map(r -> (1 + r + r * r / 3) * Math.exp(-r))
            .toArray());
  }

  private double distance(double[] a, double[] b) {
    double squared = 0;
    for (int axis = 0; axis < a.length; axis++) {
      double step = space.get(axis).ordered ? a[axis] - b[axis] : a[axis] == b[axis] ? 0 : 0.5;
      squared += step * step;
    }
    return Math.sqrt(squared);
  }
}
