package dev.kation.training;

import dev.kation.support.Require;
import java.time.Duration;

/** Ends a stage before its last epoch. */
public sealed interface EndEvent {
  boolean hasHappened(Epoch last);

  /** The highest rate of an epoch has fallen below this, after a warm-up if there is one. */
  record LearningRateBelow(double rate) implements EndEvent {
    public LearningRateBelow {
      Require.positive("learning rate to end at", rate);
    }

    @Override
    public boolean hasHappened(Epoch last) {
      return last.learningRate() < rate;
    }
  }

  /** One of {@link Epoch#scores} has fallen below a value. */
  record MetricBelow(String metric, double value) implements EndEvent {
    @Override
    public boolean hasHappened(Epoch last) {
      return last.scores().getOrDefault(metric, Double.NaN) < value;
    }
  }

  /** The stage has run for this long. It cuts the last epoch short. */
  record WallTime(Duration limit) implements EndEvent {
    @Override
    public boolean hasHappened(Epoch last) {
      return hasPassed(last.seconds());
    }

    boolean hasPassed(double seconds) {
      return seconds >= limit.toSeconds() + limit.toNanosPart() / 1e9;
    }
  }
}
