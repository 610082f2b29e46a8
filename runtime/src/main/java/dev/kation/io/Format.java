package dev.kation.io;

import dev.kation.support.Internal;
import dev.kation.support.KationException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The formats of structure files. Each is read and written. */
public enum Format {
  EXTXYZ(Rule.USUAL, "angstrom,ev", "xyz", "extxyz", "exyz"),
  TINKER(Rule.FIXED, "angstrom", "arc", "txyz"),
  N2P2(Rule.DECLARED, null, "n2p2", "runner", "data"),
  JSON(Rule.USUAL, "angstrom,ev", "json", "jsonl"),
  PICKLE(Rule.DECLARED, null, "pkl", "pickle"),
  HDF5(Rule.DECLARED, null, "h5", "hdf5"),
  SQLITE(Rule.DECLARED, null, "sqlite", "sqlite3"),
  DEEPMD(Rule.USUAL, "angstrom,ev", "deepmd"),
  NPZ(Rule.DECLARED, null, "npz"),
  ASE_DB(Rule.USUAL, "angstrom,ev", "db"),
  LAMMPS_DUMP(Rule.DECLARED, null, "lammpstrj", "dump", "lammps-dump"),
  LAMMPS_DATA(Rule.DECLARED, null, "lmp", "lammps", "lammps-data"),
  GRO(Rule.FIXED, "nm,kj/mol,ps", "gro"),
  TRR(Rule.FIXED, "nm,kj/mol,ps", "trr"),
  DCD(Rule.FIXED, "angstrom", "dcd"),
  PDB(Rule.FIXED, "angstrom", "pdb", "ent"),
  POSCAR(Rule.FIXED, "angstrom,ev,fs", "vasp", "poscar", "contcar");

  /** Whether the format's units are customary, laid down, or left to the user. */
  private enum Rule {
    USUAL,
    FIXED,
    DECLARED
  }

  private final Rule rule;
  private final String units;
  private final String extensions;

  Format(Rule rule, String units, String... extensions) {
    this.rule = rule;
    this.units = units;
    this.extensions = String.join(" ", extensions);
  }

  /** The format with this name or file extension. */
  public static Format named(String name) {
    String wanted = name.toLowerCase(Locale.ROOT).replace('_', '-');
    return Arrays.stream(values())
        .filter(format -> format.toString().equals(wanted) || format.hasExtension(wanted))
        .findFirst()
        .orElseThrow(
            () ->
                new KationException("'%s' is no format; use one of %s.".formatted(name, names())));
  }

  @Internal
  public static String names() {
    return String.join(", ", Arrays.stream(values()).map(Format::toString).toList());
  }

  /** The format that a file's name suggests, with or without {@code .gz}. */
  public static Optional<Format> ofName(Path path) {
    String name =
        String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    String extension = name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
    Optional<Format> found =
        Arrays.stream(values()).filter(f -> f.hasExtension(extension)).findFirst();
    if (found.isPresent()) {
      return found;
    } else if (name.contains("poscar") || name.contains("contcar")) {
      return Optional.of(POSCAR);
    } else if (name.startsWith("input.data")) {
      return Optional.of(N2P2);
    } else if (name.startsWith("data.")) {
      return Optional.of(LAMMPS_DATA);
    }
    return name.startsWith("dump.") ? Optional.of(LAMMPS_DUMP) : Optional.empty();
  }

  private boolean hasExtension(String extension) {
    return List.of(extensions.split(" ", -1)).contains(extension);
  }

  /** Whether the format has no units of its own. */
  @Internal
  public boolean leavesUnitsOpen() {
    return rule == Rule.DECLARED;
  }

  @Internal
  public boolean isLammps() {
    return this == LAMMPS_DATA || this == LAMMPS_DUMP;
  }

  FileUnits units(FileUnits declared) {
    return switch (rule) {
      case USUAL -> declared.orElse(FileUnits.parse(units));
      case FIXED -> FileUnits.parse(units).confirmedBy(declared).orElse(FileUnits.KATION);
      case DECLARED -> declared;
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
