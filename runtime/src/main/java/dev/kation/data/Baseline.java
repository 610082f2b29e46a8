package dev.kation.data;

import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ObjDoubleConsumer;

/** What is scored without learning anything of the geometry: the error that a model must beat. */
public final class Baseline {
  private record Slot(Species species, int component) {}

  private Baseline() {}

  /** The validation MAE of a per-atom label, if each species is given its mean in training. */
  public static double mae(Dataset.Split data, String label) {
    Map<Slot, DoubleSummaryStatistics> seen = new HashMap<>();
    visit(
        data.training(),
        label,
        (slot, value) ->
            seen.computeIfAbsent(slot, s -> new DoubleSummaryStatistics()).accept(value));
    DoubleSummaryStatistics errors = new DoubleSummaryStatistics();
    visit(
        data.validation(),
        label,
        (slot, value) ->
            errors.accept(
                Math.abs(value - (seen.containsKey(slot) ? seen.get(slot).getAverage() : 0))));
    if (errors.getCount() == 0) {
      throw new KationException(
          "No validation frame has a column '" + label + "'; name one that they have.");
    }
    return errors.getAverage();
  }

  private static void visit(Dataset frames, String label, ObjDoubleConsumer<Slot> visitor) {
    for (Structure frame : frames) {
      double[] values = Labels.find(frame, label, true).orElse(new double[0]);
      for (int k = 0; k < values.length; k++) {
        int width = values.length / frame.size();
        visitor.accept(new Slot(frame.species().get(k / width), k % width), values[k]);
      }
    }
  }
}
