package dev.kation.dynamics;

import dev.kation.structure.Cell;
import dev.kation.structure.ForceField;

/** A force field with its latest results. */
final class Forces {
  final double[] values;

  /** Null unless the pressure is tracked. */
  final double[] virial;

  double energy;
  final ForceField field;

  Forces(ForceField field, int size, boolean withVirial) {
    this.field = field;
    values = new double[size];
    virial = withVirial ? new double[9] : null;
  }

  void update(double[] positions, Cell cell) {
    energy = field.evaluate(positions, cell, values, virial);
  }

  void exchange(String name, Variables variables) {
    variables.update(name + "/forces", values);
    if (virial != null) {
      variables.update(name + "/virial", virial);
    }
    energy = variables.exchange(name + "/energy", energy);
    field.recall(variables.exchange(name + "/memory", field.memory()));
  }
}
