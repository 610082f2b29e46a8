package dev.kation.io;

import java.util.List;
import java.util.Optional;

/** Tells a file's format from its first bytes and its name. */
final class Detection {
  private static final int LINES_TO_SEARCH = 40;

  private Detection() {}

  static Optional<Format> binary(Storage bytes) {
    if (bytes.startsWith(0x89, 'H', 'D', 'F')) {
      return Optional.of(Format.HDF5);
    } else if (bytes.startsWith("SQLite format 3".chars().toArray())) {
      Libraries.silence();
      return Optional.of(Sqlite.isAse(bytes) ? Format.ASE_DB : Format.SQLITE);
    } else if (bytes.startsWith('P', 'K', 3, 4)) {
      return Optional.of(Format.NPZ);
    } else if (bytes.startsWith(0, 0, Trr.MAGIC >> 8, Trr.MAGIC & 0xff)) {
      return Optional.of(Format.TRR);
    } else if (Dcd.matches(bytes)) {
      return Optional.of(Format.DCD);
    } else if (bytes.startsWith(0x80)) {
      return Optional.of(Format.PICKLE);
    } else if (bytes.startsWith('B', 'Z', 'h')
        || bytes.startsWith(0xfd, '7', 'z')
        || bytes.startsWith(0x28, 0xb5, 0x2f)) {
      throw new Malformed("it is packed by bzip2, xz or zstd; unpack it, or use gzip");
    }
    return Optional.empty();
  }

  /** Several formats share {@code .xyz} and {@code .data}; any other known name decides. */
  static Format text(Storage text) {
    Format named = Format.ofName(text.path()).orElse(null);
    boolean shared = named == Format.EXTXYZ || named == Format.N2P2 || named == Format.LAMMPS_DATA;
    if (named != null && !shared) {
      return named;
    }
    Lines lines = new Lines(text);
    try {
      if (!lines.nextFilled()) {
        return named == null ? Format.EXTXYZ : named;
      }
      String first = lines.word("a word");
      if (first.equals("ITEM:")) {
        return Format.LAMMPS_DUMP;
      } else if (first.startsWith("{")) {
        return Format.JSON;
      } else if (named == Format.EXTXYZ || (named == null && Numbers.isInteger(first))) {
        return Tinker.matches(lines) ? Format.TINKER : Format.EXTXYZ;
      }
      lines.back();
      for (int i = 0; i < LINES_TO_SEARCH && lines.nextFilled(); i++) {
        List<String> words = lines.words();
        if (words.get(0).equalsIgnoreCase("begin")) {
          return Format.N2P2;
        } else if (words.contains("xlo") || words.contains("avec")) {
          return Format.LAMMPS_DATA;
        }
      }
    } catch (Malformed e) {
      throw e.at(text.path() + ", line " + lines.number());
    }
    if (named == null) {
      throw new Malformed(
          "neither its name nor its content tells its format; name one of %s (--format)",
          Format.names());
    }
    return named;
  }
}
