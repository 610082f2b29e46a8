import dev.kation.data.Dataset;
import dev.kation.data.Labels;
import dev.kation.structure.Structure;
import java.nio.file.Path;

/** Prints the seconds that a cold JVM takes to index and parse a file, and a sum over its forces. */
final class ReadSpeed {
  public static void main(String[] args) {
    long start = System.nanoTime();
    double sum = 0;
    for (Structure frame : Dataset.open(Path.of(args[0]))) {
      for (double force : Labels.find(frame, "forces").orElseThrow()) {
        sum += Math.abs(force);
      }
    }
    System.out.println((System.nanoTime() - start) / 1e9 + " " + sum);
  }
}
