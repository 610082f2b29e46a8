package dev.kation.training;

import dev.kation.graph.Columns;
import dev.kation.graph.Node;
import dev.kation.graph.Ops;
import dev.kation.graph.Unary;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.util.function.Function;
import java.util.function.Supplier;

/** Prediction minus label, as a {@link LossFunction} sees it: one column per component. */
@Internal
public final class Residuals {
  /** Keeps a logarithm finite when all members agree. */
  private static final double VARIANCE_FLOOR = 1e-10;

  private final String label;
  private final Node mean;
  private final Supplier<Node> members;
  private final Function<String, Node> outputs;

  Residuals(String label, Node mean, Supplier<Node> members, Function<String, Node> outputs) {
    this.label = label;
    this.mean = mean;
    this.members = members;
    this.outputs = outputs;
  }

  /** The residual of the model's prediction, which for an ensemble is its members' mean. */
  public Node mean() {
    return mean;
  }

  /** The sample standard deviation of an ensemble's predictions. */
  public Node spread() {
    Node all = members.get();
    int count = all.width() / mean.width();
    if (count < 2) {
      throw new KationException(
          "The loss on '%s' needs an ensemble's spread; declare an ensemble term, or use another loss."
              .formatted(label));
    }
    Node centered =
        Ops.subtract(all, Columns.repeat(Columns.meanOfGroups(all, mean.width()), count));
    Node squares = Columns.meanOfGroups(Ops.multiply(centered, centered), mean.width());
    Node variance = Ops.scale(squares, count / (count - 1.0));
    return Ops.unary(Unary.SQRT, Ops.add(variance, Ops.constant(VARIANCE_FLOOR)));
  }

  /** Another output of the model, which must have the same rows and the given width. */
  public Node output(String name, int width) {
    Node output = outputs.apply(name);
    if (output == null || output.width() != width || !output.domain().equals(mean.domain())) {
      throw new KationException(
          "The loss on '%s' needs an output '%s' of width %s per %s; add it to the model."
              .formatted(label, name, width, mean.domain()));
    }
    return output;
  }
}
