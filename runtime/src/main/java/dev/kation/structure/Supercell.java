package dev.kation.structure;

import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Repeats a structure. Bonds and molecule numbers follow their atoms across the old faces. */
final class Supercell {
  private final Structure unit;
  private final int[] counts;
  private final int copies;
  private final double[] fractions;

  Supercell(Structure unit, int a, int b, int c) {
    this.unit = unit;
    counts = new int[] {a, b, c};
    for (int axis = 0; axis < 3; axis++) {
      if (counts[axis] < 1 || (counts[axis] > 1 && !unit.cell().isPeriodic(axis))) {
        throw new KationException(
            "Cannot repeat %s %sx%sx%s times; use 1 along open axes, and 1 or more along the others."
                .formatted(unit.origin(), a, b, c));
      }
    }
    if (3.0 * a * b * c * unit.size() > 1e9) {
      throw new KationException(
          "%sx%sx%s copies of %s are too many atoms; repeat it less."
              .formatted(a, b, c, unit.origin()));
    }
    copies = a * b * c;
    fractions = unit.cell().fractions(unit.positions());
  }

  Structure build() {
    double[] vectors = unit.cell().vectors();
    double[] positions = unit.positions();
    double[] all = new double[copies * positions.length];
    for (int copy = 0; copy < copies; copy++) {
      double[] shift = Matrix3.times(place(copy), vectors);
      for (int i = 0; i < positions.length; i++) {
        all[copy * positions.length + i] = positions[i] + shift[i % 3];
      }
    }
    Arrays.setAll(vectors, k -> vectors[k] * counts[k / 3]);
    Map<String, Property> columns = new LinkedHashMap<>();
    unit.columns().forEach((name, column) -> columns.put(name, repeat(name, column)));
    return new Structure(
        repeat(unit.species()),
        all,
        unit.cell().withVectors(vectors),
        columns,
        keys(),
        unit.origin());
  }

  /** Labels no longer hold. What a model reads does, and the charge grows with the copies. */
  private Map<String, Property> keys() {
    Map<String, Property> kept = new LinkedHashMap<>();
    unit.info()
        .forEach(
            (key, value) -> {
              if (Conditions.isTotalCharge(key) && value.isNumeric()) {
                kept.put(key, Property.of(Vectors.scaled(value.numbers(), copies)));
              } else if (Conditions.INTENSIVE.contains(key)) {
                kept.put(key, value);
              }
            });
    return kept;
  }

  private Property repeat(String name, Property column) {
    double[] own = column.numbers();
    double[] numbers = new double[copies * own.length];
    Arrays.setAll(numbers, i -> own[i % own.length]);
    if (column.isNumeric() && name.equals(Structure.BONDS)) {
      for (int i = 0; i < numbers.length; i++) {
        int partner = (int) numbers[i];
        if (partner >= 0 && partner < unit.size()) {
          double[] crossed = crossings(i % own.length / column.width(), partner);
          numbers[i] += (double) unit.size() * neighbor(i / own.length, crossed);
        }
      }
    } else if (column.isNumeric() && name.equals(Structure.MOLECULE) && column.width() == 1) {
      renumberMolecules(own, numbers);
    }
    return new Property(column.type(), column.width(), numbers, repeat(column.texts()));
  }

  /** A molecule belongs to the copy that holds its first atom. */
  private void renumberMolecules(double[] own, double[] numbers) {
    double span = Arrays.stream(own).max().orElse(0) - Arrays.stream(own).min().orElse(0) + 1;
    Map<Double, Integer> lastAtoms = new HashMap<>();
    double[][] toFirst = new double[own.length][3];
    for (int atom = 0; atom < own.length; atom++) {
      Integer last = lastAtoms.put(own[atom], atom);
      if (last != null) {
        double[] step = crossings(atom, last);
        Arrays.setAll(toFirst[atom], k -> step[k] + toFirst[last][k]);
      }
      for (int copy = 0; copy < copies; copy++) {
        numbers[copy * own.length + atom] += span * neighbor(copy, toFirst[atom]);
      }
    }
  }

  /** The lattice translation to the nearest image of one atom, seen from another. */
  private double[] crossings(int from, int to) {
    double[] cells = new double[3];
    Arrays.setAll(cells, k -> Math.rint(fractions[3 * from + k] - fractions[3 * to + k]));
    return cells;
  }

  private double[] place(int copy) {
    int[] place = {copy / (counts[1] * counts[2]), copy / counts[2] % counts[1], copy % counts[2]};
    return Arrays.stream(place).asDoubleStream().toArray();
  }

  private int neighbor(int copy, double[] cells) {
    double[] place = place(copy);
    int result = 0;
    for (int k = 0; k < 3; k++) {
      result = result * counts[k] + Math.floorMod((long) (place[k] + cells[k]), counts[k]);
    }
    return result;
  }

  private <T> List<T> repeat(List<T> values) {
    List<T> all = new ArrayList<>();
    Collections.nCopies(copies, values).forEach(all::addAll);
    return all;
  }
}
