package dev.kation.lattice;

import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.util.Objects;

/**
 * Divides 1/r into erfc(αr)/r, which is summed over edges up to a cutoff, and the smooth rest.
 *
 * @param accuracy bounds the RMS error of forces, relative to that between two of the system's
 *     charges 1 Å apart
 * @param cutoff in Å; it shifts work between the two parts, and not the result
 */
public record Splitting(double accuracy, double cutoff, Method method) {
  public static final Splitting DEFAULT = new Splitting(1e-5, 8, Method.AUTO);

  /** How the smooth part is summed in a periodic cell. */
  public enum Method {
    /** Whichever takes fewer operations. */
    AUTO,
    EWALD,
    MESH
  }

  public Splitting {
    Objects.requireNonNull(method);
    if (!(accuracy >= 1e-14 && accuracy <= 1e-2 && cutoff >= 2 && cutoff <= 100)) {
      throw new KationException(
          "Electrostatics cannot have an accuracy of %s with a cutoff of %s Å; give 1e-14 to 0.01, and 2 to 100 Å."
              .formatted(accuracy, cutoff));
    }
  }

  /** The x at which exp(−x²) falls to the accuracy. */
  @Internal
  public double reach() {
    return Math.sqrt(-Math.log(accuracy));
  }

  /** In 1/Å. */
  @Internal
  public double alpha() {
    return reach() / cutoff;
  }

  double largestWaveNumber() {
    return 2 * alpha() * reach();
  }
}
