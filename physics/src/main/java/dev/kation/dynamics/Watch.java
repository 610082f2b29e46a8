package dev.kation.dynamics;

import dev.kation.model.Calculator;
import dev.kation.model.Prediction;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Require;
import dev.kation.support.Vectors;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Looks at a run now and then for signs that the model is out of its depth.
 *
 * @param interval steps between looks
 * @param stops whether a finding ends the run; otherwise the frame is flagged and saved
 */
public record Watch(long interval, boolean stops, Function<Structure, Optional<Finding>> check) {
  public static final long DEFAULT_INTERVAL = 100;

  /** What is wrong with an atom, as the rest of a sentence that begins with it. */
  public record Finding(int atom, String symptom) {}

  public Watch {
    Require.positive("interval between checks", (double) interval, "steps");
  }

  /** Finds the descriptor that is farthest outside the range that it had in training. */
  public static Watch extrapolation(Calculator calculator, long interval, boolean stops) {
    if (calculator.potential().ranges().isEmpty()) {
      throw new KationException(
          "This model records no ranges of descriptors, so it cannot tell when it extrapolates; watch a committee's disagreement instead.");
    }
    return new Watch(
        interval,
        stops,
        frame ->
            calculator.predict(frame).extrapolations().stream()
                .max(Comparator.comparingDouble(Watch::overshoot))
                .map(Watch::describe));
  }

  /**
   * Finds the atom whose force an ensemble agrees on least, if its spread exceeds a limit in eV/Å.
   */
  public static Watch disagreement(
      Calculator calculator, double limit, long interval, boolean stops) {
    Require.positive("limit of disagreement", limit, "eV/Å");
    if (calculator.potential().members() < 2) {
      throw new KationException("A single model cannot disagree with itself; train an ensemble.");
    }
    return new Watch(
        interval,
        stops,
        frame -> {
          double[] spread = calculator.predict(frame).spread().orElseThrow().forces();
          return IntStream.range(0, frame.size())
              .boxed()
              .filter(atom -> Vectors.length(spread, 3 * atom) > limit)
              .max(Comparator.comparingDouble(atom -> Vectors.length(spread, 3 * atom)))
              .map(
                  atom ->
                      finding(
                          atom,
                          "has a force on which the members disagree by %.3g eV/Å",
                          Vectors.length(spread, 3 * atom)));
        });
  }

  private static double overshoot(Prediction.Extrapolation e) {
    return Math.max(e.min() - e.value(), e.value() - e.max()) / Math.max(e.max() - e.min(), 1e-12);
  }

  private static Finding describe(Prediction.Extrapolation e) {
    return finding(
        e.atom(),
        "leaves the training data: function %s (%s) is %.6g, outside %.6g to %.6g",
        e.function(),
        e.label(),
        e.value(),
        e.min(),
        e.max());
  }

  private static Finding finding(int atom, String format, Object... values) {
    return new Finding(atom, String.format(Locale.ROOT, format, values));
  }
}
