package dev.kation.io;

import dev.kation.structure.Structure;
import dev.kation.support.AtomicFile;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;

/** Opens and writes structure files. {@code Dataset.open} is the usual way to read one. */
public final class StructureFiles {
  private StructureFiles() {}

  /** Indexes a file. The options' label keys are left to the data set. */
  public static Frames open(Path path, ReadOptions options) {
    try {
      Frames frames = new TextFrames(Storage.open(path), new ExtendedXyzReader(), options);
      if (frames.size() == 0) {
        throw new Malformed("it holds no structure; check that it is the right file");
      }
      return frames;
    } catch (Malformed e) {
      throw e.at(path);
    }
  }

  /** Writes all the structures, or leaves an earlier file as it was. */
  public static void write(Path path, Iterable<Structure> structures) {
    AtomicFile.write(
        path,
        bytes -> {
          boolean packed = path.toString().endsWith(".gz");
          try (Writer out =
              new OutputStreamWriter(
                  packed ? new GZIPOutputStream(bytes) : bytes, StandardCharsets.UTF_8)) {
            for (Structure structure : structures) {
              ExtendedXyzWriter.append(structure, out);
            }
          }
        });
  }
}
