package dev.kation.model;

import dev.kation.graph.Node;
import dev.kation.support.Internal;
import java.util.ArrayList;
import java.util.List;

/**
 * A feature whose range over the training data is recorded for each species, so that a prediction
 * can say where it leaves that range.
 *
 * @param parameter holds each {@link Statistic}, by species and by column; zeros until measured
 * @param labels name the columns that each species uses
 */
@Internal
public record Ranges(Node input, String parameter, List<List<String>> labels) {
  /** In the order of the parameter. */
  public enum Statistic {
    MIN(0),
    MAX(1),
    MEAN(2),
    SIGMA(3);

    private final int position;

    Statistic(int position) {
      this.position = position;
    }

    public int position() {
      return position;
    }
  }

  /** Relative to a range's ends, so that rounding in float32 raises no alarm. */
  private static final double SLACK = 1e-5;

  /** Where the parameter holds one number. */
  public int position(Statistic statistic, int species, int column) {
    return (statistic.position * labels.size() + species) * input.width() + column;
  }

  Ranges with(Node newInput, String newParameter) {
    return new Ranges(newInput, newParameter, labels);
  }

  List<Prediction.Extrapolation> check(double[] statistics, int[] species, double[] values) {
    List<Prediction.Extrapolation> found = new ArrayList<>();
    for (int atom = 0; atom < species.length; atom++) {
      List<String> names = labels.get(species[atom]);
      for (int k = 0; k < names.size(); k++) {
        double min = statistics[position(Statistic.MIN, species[atom], k)];
        double max = statistics[position(Statistic.MAX, species[atom], k)];
        double slack = SLACK * Math.max(Math.abs(min), Math.abs(max));
        double value = values[atom * input.width() + k];
        if (value < min - slack || value > max + slack) {
          found.add(new Prediction.Extrapolation(atom, k, names.get(k), value, min, max));
        }
      }
    }
    return found;
  }
}
