package dev.kation.io;

import dev.kation.structure.Property;
import dev.kation.structure.Structure;
import dev.kation.support.AtomicFile;
import dev.kation.support.FileErrors;
import dev.kation.support.Folders;
import dev.kation.support.Vectors;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.zip.GZIPOutputStream;

/** One file or folder being written: chooses the writer and converts to the file's units. */
final class Output {

  private static final Set<Format> WITH_VELOCITIES =
      EnumSet.of(Format.LAMMPS_DATA, Format.LAMMPS_DUMP, Format.GRO, Format.TRR, Format.POSCAR);

  private final Path path;
  private final Format format;
  private final FileUnits units;

  Output(Path path, Format format, FileUnits declared) {
    this.path = path;
    this.format = format;
    units = format.isLammps() ? FileUnits.parse(Lammps.style(declared)) : format.units(declared);
    units.requireLength();
  }

  void write(Iterable<Structure> structures) {
    if (format == Format.DEEPMD) {
      writeFolder(structures);
      return;
    }
    boolean packed = path.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
    AtomicFile.write(
        path,
        file -> {
          try (OutputStream out =
                  packed
                      ? new BufferedOutputStream(new GZIPOutputStream(file, 1 << 16), 1 << 16)
                      : file;
              FrameWriter writer = writer(out)) {
            feed(structures, writer);
          }
        });
  }

  /** The folder appears whole, and never in place of one that has files in it. */
  private void writeFolder(Iterable<Structure> structures) {
    Path target = path.toAbsolutePath().normalize();
    Path part =
        target.resolveSibling("." + target.getFileName() + "." + UUID.randomUUID() + ".part");
    try {
      String[] present = target.toFile().list();
      if (Files.exists(target) && (present == null || present.length > 0)) {
        throw new Malformed("it exists already; remove it, or name a new folder");
      }
      Files.createDirectories(part);
      try {
        feed(structures, new DeepmdWriter(part));
        Files.move(part, target, StandardCopyOption.REPLACE_EXISTING);
      } finally {
        Folders.discard(part);
      }
    } catch (IOException e) {
      throw FileErrors.cannotWrite(path, e);
    }
  }

  private void feed(Iterable<Structure> structures, FrameWriter writer) throws IOException {
    int index = 0;
    for (Structure structure : structures) {
      if (index > 0 && (format == Format.POSCAR || format == Format.LAMMPS_DATA)) {
        throw new Malformed(
            "the format holds one frame; choose it (--frames 0), or use another format");
      }
      try {
        writer.add(inFileUnits(structure), index++);
      } catch (Malformed e) {
        throw e.at("Cannot write " + structure.origin() + " to " + path);
      }
    }
    writer.finish();
  }

  private FrameWriter writer(OutputStream out) throws IOException {
    return switch (format) {
      case EXTXYZ -> text(out, (structure, index) -> ExtendedXyzWriter.format(structure));
      case TINKER -> text(out, (structure, index) -> Tinker.format(structure));
      case N2P2 -> text(out, (structure, index) -> N2p2.format(structure));
      case JSON -> text(out, (structure, index) -> JsonLines.format(structure));
      case LAMMPS_DUMP -> text(out, new LammpsDumpWriter(Lammps.style(units))::format);
      case LAMMPS_DATA ->
          text(out, (structure, index) -> LammpsDataWriter.format(structure, Lammps.style(units)));
      case GRO -> text(out, (structure, index) -> Gro.format(structure));
      case PDB -> text(out, Pdb::format);
      case POSCAR -> text(out, (structure, index) -> Poscar.format(structure));
      case TRR -> (structure, index) -> Trr.write(structure, index, out);
      case DCD -> new DcdWriter(out);
      case NPZ -> new NpzWriter(path, out);
      case PICKLE -> new PickleWriter(path, out);
      case HDF5 -> {
        Libraries.silence();
        yield new Hdf5Writer(out);
      }
      case SQLITE, ASE_DB -> {
        Libraries.silence();
        yield new SqliteWriter(out, format == Format.ASE_DB);
      }
      case DEEPMD -> throw new IllegalStateException("A folder is not a stream.");
    };
  }

  private static FrameWriter text(OutputStream out, BiFunction<Structure, Integer, String> frame) {
    return (structure, index) ->
        out.write(frame.apply(structure, index).getBytes(StandardCharsets.UTF_8));
  }

  private Structure inFileUnits(Structure given) {
    Structure structure =
        WITH_VELOCITIES.contains(format) ? AtomColumns.withVelocities(given) : given;
    double perLength = 1 / units.factor(Quantity.LENGTH);
    return new Structure(
        structure.species(),
        Vectors.scaled(structure.positions(), perLength),
        structure.cell().withVectors(Vectors.scaled(structure.cell().vectors(), perLength)),
        inFileUnits(structure.columns(), true),
        inFileUnits(structure.info(), false),
        structure.origin());
  }

  private Map<String, Property> inFileUnits(Map<String, Property> given, boolean perAtom) {
    Map<String, Property> converted = new LinkedHashMap<>(given);
    converted.replaceAll(
        (name, value) -> Draft.scaled(value, 1 / units.factor(Quantity.of(name, value, perAtom))));
    return converted;
  }
}
