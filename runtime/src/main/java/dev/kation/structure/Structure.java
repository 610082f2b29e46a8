package dev.kation.structure;

import dev.kation.support.KationException;
import dev.kation.support.Units;
import dev.kation.support.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Particles in a cell, with whatever else their file said about them. Immutable. */
public final class Structure {
  /** The column of each atom's bonded partners, counted from 0 and padded with −1. */
  public static final String BONDS = "bonds";

  /** The column that numbers the molecules. */
  public static final String MOLECULE = "mol";

  /** The column of velocities, in Å/fs. */
  public static final String VELOCITIES = "velocities";

  /** The key of a frame's time, in fs. */
  public static final String TIME = "time_fs";

  private static final String MOMENTA = "momenta";

  private final List<Species> species;
  private final double[] positions;
  private final Cell cell;
  private final Map<String, Property> columns;
  private final Map<String, Property> info;
  private final String origin;

  /** Takes positions in Å as x, y, z of each atom in turn. */
  public Structure(List<Species> species, double[] positions, Cell cell) {
    this(species, positions, cell, Map.of(), Map.of(), "the structure");
  }

  /**
   * Takes everything that a file holds.
   *
   * @param columns per-atom values beside species and positions
   * @param info per-frame values beside the cell
   * @param origin how errors name this structure, such as {@code "a.xyz, frame 3"}
   */
  public Structure(
      List<Species> species,
      double[] positions,
      Cell cell,
      Map<String, Property> columns,
      Map<String, Property> info,
      String origin) {
    this.species = List.copyOf(species);
    this.positions = positions.clone();
    this.cell = cell;
    this.columns = Collections.unmodifiableMap(new LinkedHashMap<>(columns));
    this.info = Collections.unmodifiableMap(new LinkedHashMap<>(info));
    this.origin = origin;
    requireSize("positions", positions.length, 3);
    columns.forEach((name, column) -> requireSize(name, column.size(), column.width()));
    for (int i = 0; i < positions.length; i++) {
      if (!Double.isFinite(positions[i])) {
        throw new KationException(
            "In %s, atom %s is at %s; give it a finite position."
                .formatted(origin, i / 3, positions[i]));
      }
    }
  }

  public int size() {
    return species.size();
  }

  public List<Species> species() {
    return species;
  }

  public double[] positions() {
    return positions.clone();
  }

  public Cell cell() {
    return cell;
  }

  public Map<String, Property> columns() {
    return columns;
  }

  public Map<String, Property> info() {
    return info;
  }

  public String origin() {
    return origin;
  }

  /** Masses in amu: the {@code masses} column if there is one, otherwise those of the species. */
  public double[] masses() {
    Property given = columns.get("masses");
    return given != null && given.isNumeric() && given.width() == 1
        ? given.numbers().clone()
        : species.stream().mapToDouble(Species::mass).toArray();
  }

  /** In Å/fs: the {@link #VELOCITIES} column, or else from ASE's {@code momenta}. */
  public Optional<double[]> velocities() {
    String name = columns.containsKey(VELOCITIES) ? VELOCITIES : MOMENTA;
    Property column = columns.get(name);
    if (column == null) {
      return Optional.empty();
    }
    if (!column.isNumeric() || column.width() != 3 || !Vectors.allFinite(column.numbers())) {
      throw new KationException(
          "In %s, '%s' is not three finite numbers per atom; mend the column or remove it."
              .formatted(origin, name));
    }
    double[] values = column.numbers().clone();
    if (name.equals(MOMENTA)) {
      double[] masses = masses();
      // ASE's unit of time is Å·√(amu/eV).
      double timeUnit = Math.sqrt(Units.AMU_ANGSTROM2_PER_FS2);
      Arrays.setAll(values, i -> values[i] / (masses[i / 3] * timeUnit));
    }
    return Optional.of(values);
  }

  /** The value of a key, if that is one number. */
  public double number(String key, double otherwise) {
    Property value = info.get(key);
    return value != null && value.isNumeric() && value.size() == 1 ? value.numbers()[0] : otherwise;
  }

  /** In g/cm³; infinite without a volume. */
  public double density() {
    return Arrays.stream(masses()).sum() / cell.volume() / Units.GRAM_PER_CM3;
  }

  public Structure withPositions(double[] newPositions) {
    return new Structure(species, newPositions, cell, columns, info, origin);
  }

  public Structure withCell(Cell newCell) {
    return new Structure(species, positions, newCell, columns, info, origin);
  }

  public Structure withColumn(String name, Property column) {
    return new Structure(species, positions, cell, plus(columns, name, column), info, origin);
  }

  public Structure withInfo(String name, Property value) {
    return new Structure(species, positions, cell, columns, plus(info, name, value), origin);
  }

  public Structure withOrigin(String newOrigin) {
    return new Structure(species, positions, cell, columns, info, newOrigin);
  }

  /** These particles alone. Listed bonds are dropped, unless all are kept in order. */
  public Structure select(int[] chosen) {
    if (Arrays.equals(chosen, IntStream.range(0, size()).toArray())) {
      return this;
    }
    Map<String, Property> kept = new LinkedHashMap<>();
    columns.forEach((name, column) -> kept.put(name, column.rows(chosen)));
    kept.remove(BONDS);
    double[] x = Property.column(3, positions).rows(chosen).numbers();
    return new Structure(
        Arrays.stream(chosen).mapToObj(species::get).toList(), x, cell, kept, info, origin);
  }

  /**
   * The supercell, copy after copy. Of the keys, it keeps the total charge, the temperature and the
   * field.
   */
  public Structure repeat(int a, int b, int c) {
    return new Supercell(this, a, b, c).build();
  }

  private static Map<String, Property> plus(
      Map<String, Property> map, String name, Property value) {
    Map<String, Property> result = new LinkedHashMap<>(map);
    result.put(name, value);
    return result;
  }

  private void requireSize(String name, int actual, int width) {
    if (actual != width * size()) {
      throw new KationException(
          "In %s, '%s' has %s values, but %s atoms need %s."
              .formatted(origin, name, actual, size(), width * size()));
    }
  }

  @Override
  public String toString() {
    return "Structure of " + size() + " atoms (" + origin + ")";
  }
}
