package dev.kation.cluster;

import dev.kation.support.KationException;
import java.io.File;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;

/** A Spark context that runs Kation's tasks, and gives either all of their results or an error. */
public final class Cluster implements AutoCloseable {
  /** A task's result, or the user's mistake that it met, which trying again would not mend. */
  private record Outcome<R>(R result, String mistake) implements java.io.Serializable {}

  private final JavaSparkContext context;
  private final Duration patience;

  /**
   * Connects to a master, such as {@code local[*]} or {@code spark://host:7077}.
   *
   * @param driverHost the address at which the executors reach this process
   * @param patience how long a job waits while there is no executor
   */
  public Cluster(String master, String driverHost, Duration patience) {
    this.patience = patience;
    SparkConf settings =
        new SparkConf()
            .setAppName("Kation")
            .setMaster(master)
            .set("spark.driver.host", driverHost)
            .setIfMissing("spark.ui.enabled", "false")
            .setIfMissing(
                "spark.executor.extraJavaOptions",
                "--add-modules=jdk.incubator.vector -Dfile.encoding=UTF-8");
    try {
      context =
          new JavaSparkContext(master.startsWith("local") ? settings : settings.setJars(ownJars()));
    } catch (Exception e) {
      throw new KationException(
          "Cannot start Spark on '%s' (%s); check the master's URL."
              .formatted(master, firstLine(e)),
          e);
    }
  }

  /** Those beside the DSL's, less what only scripts and TensorFlow need, and this one. */
  private static String[] ownJars() {
    List<File> all =
        Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(File::new)
            .toList();
    List<File> folders =
        all.stream()
            .filter(jar -> jar.getName().startsWith("kation-"))
            .map(File::getParentFile)
            .toList();
    return all.stream()
        .filter(jar -> jar.isFile() && folders.contains(jar.getParentFile()))
        .filter(
            jar ->
                !jar.getName()
                    .matches(
                        "(tensorflow-core-native-.*-(linux|macosx|windows)|kotlin-(compiler|main-kts|daemon)).*"))
        .map(jar -> jar.toURI().toString())
        .toArray(String[]::new);
  }

  /** One task for each input. Spark runs a lost worker's again elsewhere. */
  public <T, R> List<R> map(List<T> inputs, Function<T, R> task) {
    Future<List<Outcome<R>>> job =
        context
            .parallelize(inputs, Math.max(1, inputs.size()))
            .map(input -> attempt(task, input))
            .collectAsync();
    List<Outcome<R>> outcomes = await(job);
    for (Outcome<R> outcome : outcomes) {
      if (outcome.mistake != null) {
        throw new KationException(outcome.mistake);
      }
    }
    return outcomes.stream().map(Outcome::result).toList();
  }

  private static <T, R> Outcome<R> attempt(Function<T, R> task, T input) throws Exception {
    try {
      return new Outcome<>(task.call(input), null);
    } catch (KationException e) {
      return new Outcome<>(null, e.getMessage());
    }
  }

  private <V> V await(Future<V> job) {
    for (long idle = 0; idle <= patience.toSeconds(); ) {
      try {
        return job.get(1, TimeUnit.SECONDS);
      } catch (TimeoutException e) {
        // The driver counts as one.
        idle =
            context.isLocal() || context.sc().statusTracker().getExecutorInfos().length > 1
                ? 0
                : idle + 1;
      } catch (ExecutionException | InterruptedException e) {
        throw new KationException(
            "The Spark job failed (%s); see the workers' logs.".formatted(firstLine(e)), e);
      }
    }
    job.cancel(true);
    throw new KationException(
        "Spark has had no executor for %s s; start a worker, or allow longer with --wait."
            .formatted(patience.toSeconds()));
  }

  /** How many tasks it can run at once, at present. */
  int slots() {
    return context.defaultParallelism();
  }

  private static String firstLine(Exception e) {
    return String.valueOf(e.getMessage()).lines().findFirst().orElse("");
  }

  @Override
  public void close() {
    context.close();
  }
}
