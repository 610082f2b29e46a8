package dev.kation.dynamics;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** Evenly spaced samples of a run of any length, in bounded memory. Any thread may read it. */
public final class History implements Observer {
  /** In fs, K and eV. */
  public record Sample(double time, double temperature, double potential, double conserved) {}

  private static final int CAPACITY = 2000;

  private final List<Sample> samples = new ArrayList<>();
  private long stride = 1;
  private long seen;

  @Override
  public synchronized void observe(State state) {
    if (seen++ % stride != 0) {
      return;
    }
    if (samples.size() == CAPACITY) {
      for (int i = 0; i < CAPACITY / 2; i++) {
        samples.set(i, samples.get(2 * i));
      }
      samples.subList(CAPACITY / 2, CAPACITY).clear();
      stride *= 2;
    }
    samples.add(
        new Sample(
            state.time(), state.temperature(), state.potentialEnergy(), state.conservedEnergy()));
  }

  public synchronized List<Sample> samples() {
    return List.copyOf(samples);
  }

  /** The least-squares slope of the conserved energy in eV/fs; NaN before the first step. */
  public double drift() {
    List<Sample> all = samples();
    double meanTime = all.stream().mapToDouble(Sample::time).average().orElse(0);
    double covariance = 0;
    double variance = 0;
    for (Sample sample : all) {
      covariance += (sample.time - meanTime) * (sample.conserved - all.get(0).conserved);
      variance += (sample.time - meanTime) * (sample.time - meanTime);
    }
    return covariance / variance;
  }

  synchronized void exchange(Variables variables) {
    double[] flat =
        variables.exchange(
            "history/samples",
            samples.stream()
                .flatMapToDouble(
                    s -> DoubleStream.of(s.time, s.temperature, s.potential, s.conserved))
                .toArray());
    samples.clear();
    for (int i = 0; i < flat.length; i += 4) {
      samples.add(new Sample(flat[i], flat[i + 1], flat[i + 2], flat[i + 3]));
    }
    stride = (long) variables.exchange("history/stride", (double) stride);
    seen = (long) variables.exchange("history/seen", (double) seen);
  }
}
