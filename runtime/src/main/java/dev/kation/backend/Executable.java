package dev.kation.backend;

import dev.kation.support.Internal;
import java.util.List;
import java.util.Map;

/** A compiled graph. It serves any system size, and one thread at a time. */
@Internal
public interface Executable extends AutoCloseable {
  /** Returns each output as a row-major table, which the next run may overwrite. */
  List<double[]> run(Batch batch, Map<String, double[]> parameters);

  @Override
  void close();
}
