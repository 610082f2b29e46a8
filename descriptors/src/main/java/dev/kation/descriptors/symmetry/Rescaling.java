package dev.kation.descriptors.symmetry;

import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;
import dev.kation.model.Ranges.Statistic;
import dev.kation.support.KationException;
import java.util.function.Function;

/** How each symmetry function G is scaled by its statistics over the training data. */
public record Rescaling(Kind kind, double low, double high) {
  public static final Rescaling NONE = new Rescaling(Kind.NONE);

  /** With span = high − low. A function that never varied is only shifted. */
  public enum Kind {
    NONE,
    /** G − mean. */
    CENTER,
    /** low + span (G − min) / (max − min). */
    SCALE,
    /** low + span (G − mean) / (max − min). */
    SCALE_AND_CENTER,
    /** low + span (G − mean) / σ. */
    SIGMA
  }

  public Rescaling {
    if (!(low < high)) {
      throw new KationException(
          "Cannot scale from " + low + " to " + high + "; give a range that rises.");
    }
  }

  public Rescaling(Kind kind) {
    this(kind, 0, 1);
  }

  Feature<Per.Atom> apply(Feature<Per.Atom> x, Feature<Per.Global> ranges) {
    if (kind == Kind.NONE) {
      return x;
    }
    ModelBuilder model = x.model();
    int size = ranges.width() / Statistic.values().length;
    Function<Statistic, Feature<Per.Global>> table =
        s -> ranges.slice(s.position() * size, (s.position() + 1) * size);
    Feature<Per.Global> origin = table.apply(kind == Kind.SCALE ? Statistic.MIN : Statistic.MEAN);
    Feature<Per.Atom> shifted = x.minus(model.perSpecies(origin));
    if (kind == Kind.CENTER) {
      return shifted;
    }
    Feature<Per.Global> width =
        kind == Kind.SIGMA
            ? table.apply(Statistic.SIGMA)
            : table.apply(Statistic.MAX).minus(table.apply(Statistic.MIN));
    Feature<Per.Global> factor = width.ifPositive(width, model.constant(1)).reciprocal();
    return shifted.times(model.perSpecies(factor.times(high - low))).plus(low);
  }
}
