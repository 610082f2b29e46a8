package dev.kation.support;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Turns the file system's exceptions into sentences for the user. */
@Internal
public final class FileErrors {
  private FileErrors() {}

  public static KationException cannotRead(Path path, IOException cause) {
    return new KationException(
        "Cannot read " + path + ": " + reason(cause) + "; check the path.", cause);
  }

  public static KationException cannotWrite(Path path, IOException cause) {
    return new KationException(
        "Cannot write " + path + ": " + reason(cause) + "; check the path and the free space.",
        cause);
  }

  private static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such file";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (cause instanceof FileAlreadyExistsException e) {
      return e.getFile() + " is in the way";
    }
    if (cause instanceof FileSystemException e && e.getReason() != null) {
      return e.getReason();
    }
    return cause.getMessage() == null ? cause.getClass().getSimpleName() : cause.getMessage();
  }
}
