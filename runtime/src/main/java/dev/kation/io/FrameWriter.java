package dev.kation.io;

import dev.kation.structure.Structure;
import java.io.IOException;

/** Writes one format, from structures that are already in the file's units. */
@FunctionalInterface
interface FrameWriter extends AutoCloseable {
  void add(Structure structure, int index) throws IOException;

  /** Called after the last frame, unless one failed. */
  default void finish() throws IOException {}

  /** Removes temporary files, after success or failure. */
  @Override
  default void close() throws IOException {}
}
