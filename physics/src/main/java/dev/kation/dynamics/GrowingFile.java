package dev.kation.dynamics;

import dev.kation.support.FileErrors;
import dev.kation.support.KationException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/**
 * A file that grows record by record as {@code NAME.part} and is renamed at the end. Unlike an
 * {@code AtomicFile} it can be watched meanwhile, outlives a crash, and is not closed by the
 * interruption that stops a run.
 */
final class GrowingFile implements AutoCloseable {
  private final Path path;
  private final Path part;
  private final RandomAccessFile file;

  GrowingFile(Path path) {
    this.path = path;
    part = path.resolveSibling(path.getFileName() + ".part");
    if (Files.isDirectory(path)) {
      throw new KationException(path + " is a folder; move it, or choose another output folder.");
    }
    try {
      Files.createDirectories(part.toAbsolutePath().getParent());
      file = new RandomAccessFile(part.toFile(), "rw");
      if (isTaken()) {
        file.close();
        throw new KationException(
            "Another run is writing " + part + "; wait for it, or choose another output folder.");
      }
      file.setLength(0);
    } catch (IOException e) {
      throw FileErrors.cannotWrite(path, e);
    }
  }

  private boolean isTaken() {
    try {
      // A byte beyond the content, since on Windows a lock also keeps readers out.
      return file.getChannel().tryLock(Long.MAX_VALUE - 1, 1, false) == null;
    } catch (OverlappingFileLockException e) {
      return true;
    } catch (IOException e) {
      // Some clusters' file systems have no locks.
      return false;
    }
  }

  void append(String record) {
    try {
      file.write(record.getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw FileErrors.cannotWrite(part, e);
    }
  }

  /** Gives the file its name, after the prefix. */
  void commit(String prefix) {
    Path target = path.resolveSibling(prefix + path.getFileName());
    try {
      file.getFD().sync();
      file.close();
      Files.move(part, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw FileErrors.cannotWrite(target, e);
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw FileErrors.cannotWrite(part, e);
    }
  }
}
