package dev.kation.analysis;

import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.Arrays;
import java.util.List;

/** Mass density in g/cm³. */
public final class Density {
  private static final int MOST_POINTS = 200;

  private Density() {}

  /** The mean, and its course through the run. */
  public static Analysis of(Trajectory run) {
    double[] densities = run.frames().stream().mapToDouble(frame -> frame.density()).toArray();
    if (!Vectors.allFinite(densities)) {
      throw new KationException(
          run.frames().name() + " has a frame without a cell; give it one (--cell).");
    }
    double[][] parts = parts(densities, MOST_POINTS);
    double[] frames = Blocks.grid(densities.length, 1, 0);
    Curve course =
        new Curve(
            "Density",
            "",
            "Frame",
            "Density (g/cm³)",
            Blocks.each(parts(frames, MOST_POINTS), Blocks::mean),
            Blocks.each(parts, Blocks::mean),
            Blocks.each(parts, Blocks::error));
    double error = Blocks.error(Blocks.each(parts(densities, run.blocks()), Blocks::mean));
    return new Analysis(
        List.of(course), List.of(new Estimate("Density", Blocks.mean(densities), error, "g/cm³")));
  }

  private static double[][] parts(double[] values, int most) {
    double[][] parts = new double[Math.min(most, values.length)][];
    long size = values.length;
    Arrays.setAll(
        parts,
        n ->
            Arrays.copyOfRange(
                values, (int) (n * size / parts.length), (int) ((n + 1) * size / parts.length)));
    return parts;
  }
}
