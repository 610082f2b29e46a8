package dev.kation.dynamics;

import dev.kation.support.Require;

/** Sees a run's state at its start and after every step. */
@FunctionalInterface
public interface Observer {
  void observe(State state);

  /** Passes on only the steps that are multiples of the interval. */
  static Observer every(long interval, Observer observer) {
    Require.positive("interval", (double) interval, "steps");
    return state -> {
      if (state.step() % interval == 0) {
        observer.observe(state);
      }
    };
  }
}
