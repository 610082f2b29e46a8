package dev.kation.learning;

import dev.kation.data.Dataset;
import dev.kation.io.StructureFiles;
import dev.kation.structure.Structure;
import dev.kation.support.Folders;
import dev.kation.support.KationException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A program that turns one extended XYZ file into another with labels. It gets the two names as its
 * last arguments, and no shell ever sees them.
 */
public record CommandLabeller(List<String> command, Duration patience) implements Labeller {
  private static final int LINES_OF_LOG = 5;

  public CommandLabeller {
    command = List.copyOf(command);
    if (command.isEmpty()) {
      throw new KationException("A labelling command needs a program; name one.");
    }
  }

  @Override
  public Structure label(Structure structure) {
    try {
      Path folder = Files.createTempDirectory("kation-label");
      List<Path> files =
          Stream.of("in.extxyz", "out.extxyz", "log.txt").map(folder::resolve).toList();
      StructureFiles.write(files.get(0), List.of(structure));
      String failure = run(files);
      if (failure != null || !Files.exists(files.get(1))) {
        List<String> log =
            new String(Files.readAllBytes(files.get(2)), StandardCharsets.UTF_8).lines().toList();
        throw new KationException(
            "The command %s %s on %s; its files are in %s. Its last words:\n%s"
                .formatted(
                    command,
                    failure == null ? "wrote no result" : failure,
                    structure.origin(),
                    folder,
                    String.join(
                        "\n", log.subList(Math.max(0, log.size() - LINES_OF_LOG), log.size()))));
      }
      Structure labelled = Dataset.open(files.get(1)).last();
      Folders.discard(folder);
      return labelled;
    } catch (IOException e) {
      throw new KationException(
          "Cannot run %s (%s); check that it is installed.".formatted(command, e.getMessage()), e);
    }
  }

  /** What went wrong, or null. */
  private String run(List<Path> files) throws IOException {
    List<String> all =
        Stream.concat(command.stream(), files.stream().limit(2).map(Path::toString)).toList();
    Process process =
        new ProcessBuilder(all)
            .redirectErrorStream(true)
            .redirectOutput(files.get(2).toFile())
            .start();
    try {
      process.getOutputStream().close();
      if (!process.waitFor(patience.toMillis(), TimeUnit.MILLISECONDS)) {
        return "took over " + patience.toSeconds() + " s";
      }
      return process.exitValue() == 0 ? null : "ended with status " + process.exitValue();
    } catch (InterruptedException e) {
      return "was interrupted";
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
