package dev.kation.descriptors;

import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;
import dev.kation.structure.Conditions;
import java.util.stream.DoubleStream;

/** Multiplies features by T-NFF's γ = w/T + b, which starts as one at every temperature. */
public record TemperatureEmbedding(String name) implements Block {
  /** In K. It only gives the trained numbers a convenient size and origin. */
  private static final double USUAL = 350;

  public Feature<Per.Atom> apply(Feature<Per.Atom> x) {
    ModelBuilder model = x.model();
    return model.block(
        this,
        () -> {
          Feature<Per.Atom> coldness =
              model
                  .perAtom(model.frameInput(Conditions.TEMPERATURE))
                  .reciprocal()
                  .times(USUAL)
                  .minus(1);
          Feature<Per.Global> slopes = model.parameter("slopes", new double[x.width()]);
          Feature<Per.Global> levels =
              model.parameter("levels", DoubleStream.generate(() -> 1).limit(x.width()).toArray());
          return x.times(coldness.dense(slopes).plus(levels));
        });
  }

  @Override
  public String toString() {
    return "";
  }
}
