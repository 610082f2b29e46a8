package dev.kation.training;

import dev.kation.model.Potential;
import dev.kation.support.AtomicFile;
import dev.kation.support.Csv;
import dev.kation.support.FileErrors;
import dev.kation.support.KationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** The files of a run, if it has a directory. */
final class RunFolder {
  private static final String CHECKPOINT = "checkpoint.zip";
  private static final String BEST = "best.kation";
  private static final String LOG = "log.csv";
  private static final String MODEL = "model.kation";

  /** Saving takes at most about one part in this many of a run's time. */
  private static final int WORK_PER_SAVE = 50;

  private static final long LONGEST_UNSAVED_NANOS = 120_000_000_000L;

  private final TrainingOptions options;
  private final Path directory;
  private long savedAt = System.nanoTime();
  private long savingNanos;

  RunFolder(TrainingOptions options) {
    this.options = options;
    directory = options.directory;
  }

  /** The checkpoint to go on from. A run that starts afresh moves the last one's files aside. */
  Optional<RunState> open(List<Map<String, String>> settings) {
    if (directory == null) {
      if (options.resume) {
        throw new KationException("Cannot resume without a directory; give the earlier run's.");
      }
      return Optional.empty();
    }
    Path checkpoint = directory.resolve(CHECKPOINT);
    if (options.resume && Files.exists(checkpoint)) {
      RunState state = RunState.read(checkpoint);
      StagePlan.requireSame(state, settings, checkpoint);
      return Optional.of(state);
    }
    if (options.resume) {
      options.listener.notice("There is no " + checkpoint + " yet; starting from the beginning.");
    }
    try {
      Files.createDirectories(directory);
      for (String name : List.of(CHECKPOINT, BEST, LOG, MODEL)) {
        if (Files.exists(directory.resolve(name))) {
          Files.move(
              directory.resolve(name),
              directory.resolve("previous-" + name),
              StandardCopyOption.ATOMIC_MOVE);
        }
      }
    } catch (IOException e) {
      throw FileErrors.cannotWrite(directory, e);
    }
    return Optional.empty();
  }

  /** Whether a save is due: after an epoch if that is cheap enough, and within a long one. */
  boolean isDue(boolean epochEnded) {
    long since = System.nanoTime() - savedAt;
    return directory != null
        && since > (epochEnded ? WORK_PER_SAVE * savingNanos : LONGEST_UNSAVED_NANOS);
  }

  void save(RunState state, Potential model) {
    if (directory != null) {
      long start = System.nanoTime();
      state.write(directory.resolve(CHECKPOINT));
      state.result(model).save(directory.resolve(BEST));
      AtomicFile.writeText(directory.resolve(LOG), log(state.history));
      savedAt = System.nanoTime();
      savingNanos = savedAt - start;
    }
  }

  /** Keeps the result. Until every stage has ended, it is only the best so far. */
  void finish(TrainedPotential model) {
    if (directory != null) {
      model.save(directory.resolve(BEST));
      if (!model.interrupted()) {
        model.save(directory.resolve(MODEL));
      }
    }
  }

  /** A sentence on what survives a failure. */
  String whatIsKept() {
    return directory != null && Files.exists(directory.resolve(CHECKPOINT))
        ? " The last good checkpoint is " + directory.resolve(CHECKPOINT) + "."
        : "";
  }

  private static String log(List<Epoch> history) {
    Set<String> metrics = new LinkedHashSet<>();
    history.forEach(epoch -> metrics.addAll(epoch.training().keySet()));
    List<String> lines = new ArrayList<>();
    lines.add(
        "stage,epoch,learning_rate,seconds"
            + metrics.stream()
                .map(name -> ",training_" + name + ",validation_" + name)
                .collect(Collectors.joining()));
    for (Epoch e : history) {
      StringBuilder line = new StringBuilder(Csv.text(e.stage()));
      line.append(',').append(e.number()).append(',').append(e.learningRate());
      line.append(',').append(Math.round(e.seconds() * 1000) / 1000.0);
      for (String name : metrics) {
        for (Map<String, Double> values : List.of(e.training(), e.validation())) {
          line.append(',').append(values.containsKey(name) ? values.get(name) : "");
        }
      }
      lines.add(line.toString());
    }
    return String.join("\n", lines) + "\n";
  }
}
