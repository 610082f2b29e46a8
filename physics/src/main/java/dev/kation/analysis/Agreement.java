package dev.kation.analysis;

import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.interpolation.LinearInterpolator;

/** How closely a distribution follows a reference. */
public final class Agreement {
  /**
   * A maximum is a peak if it is above the level of an ideal gas and tops this many points on
   * either side.
   */
  private static final int PEAK_WIDTH = 5;

  private Agreement() {}

  /**
   * Gives both curves, the root-mean-square difference at the reference's points between two values
   * of x, and how far the first peak lies beyond the reference's.
   */
  public static Analysis of(Curve curve, Curve reference, double from, double to) {
    double[] x = reference.x();
    double least = Math.max(from, curve.x()[0]) - 1e-9;
    double most = Math.min(to, curve.x()[curve.x().length - 1]) + 1e-9;
    int[] shared =
        IntStream.range(0, x.length).filter(i -> x[i] >= least && x[i] <= most).toArray();
    if (shared.length == 0 || curve.x().length < 2) {
      throw new KationException(
          "'%s' and its reference share no point from %s to %s; measure both over that range."
              .formatted(curve.name(), from, to));
    }
    UnivariateFunction own = new LinearInterpolator().interpolate(curve.x(), curve.y());
    double squares =
        Arrays.stream(shared)
            .mapToDouble(
                i ->
                    own.value(
                            Math.max(curve.x()[0], Math.min(curve.x()[curve.x().length - 1], x[i])))
                        - reference.y()[i])
            .map(gap -> gap * gap)
            .average()
            .orElseThrow();
    String title = curve.title() + " of " + curve.name();
    return new Analysis(
        List.of(
            new Curve(
                title,
                "model",
                curve.xLabel(),
                curve.yLabel(),
                curve.x(),
                curve.y(),
                curve.errors()),
            new Curve(
                title,
                "reference",
                curve.xLabel(),
                curve.yLabel(),
                x,
                reference.y(),
                reference.errors())),
        List.of(
            new Estimate("RMSE of " + curve.name(), Math.sqrt(squares), Double.NaN, ""),
            new Estimate(
                "Shift of the first peak of " + curve.name(),
                firstPeak(curve) - firstPeak(reference),
                Double.NaN,
                "Å")));
  }

  /** The centroid of the peak's upper half. On a flat top, the highest point is only noise. */
  static double firstPeak(Curve curve) {
    double[] y = curve.y();
    double level = Math.min(1, Arrays.stream(y).max().orElseThrow());
    for (int i = PEAK_WIDTH; i < y.length - PEAK_WIDTH; i++) {
      if (y[i] >= level
          && y[i] == Arrays.stream(y, i - PEAK_WIDTH, i + PEAK_WIDTH + 1).max().orElseThrow()) {
        return centroid(curve, i, (y[i] + (y[i] > 1 ? 1 : 0)) / 2);
      }
    }
    return curve.peak();
  }

  private static double centroid(Curve curve, int top, double floor) {
    double[] y = curve.y();
    int first = top;
    while (first > 0 && y[first - 1] > floor) {
      first--;
    }
    double area = 0;
    double moment = 0;
    for (int i = first; i < y.length && y[i] > floor; i++) {
      area += y[i] - floor;
      moment += (y[i] - floor) * curve.x()[i];
    }
    return area > 0 ? moment / area : curve.x()[top];
  }
}
