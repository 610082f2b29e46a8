package dev.kation.terms;

import dev.kation.graph.GraphException;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Reads published constants per element from a resource. */
final class ElementTable {
  private ElementTable() {}

  /** Each atom's row of the table. */
  static Feature<Per.Atom> read(String resource, ModelBuilder model) {
    List<String> lines;
    try (InputStream in = ElementTable.class.getResourceAsStream(resource)) {
      lines = new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    double[] table =
        model.species().stream()
            .map(
                s ->
                    lines.stream()
                        .filter(line -> s.atomicNumber() > 0 && line.startsWith(s.symbol() + " "))
                        .findFirst()
                        .orElseThrow(
                            () -> new GraphException("there are no published constants for " + s)))
            .flatMapToDouble(
                line -> Arrays.stream(line.split(" ", -1)).skip(1).mapToDouble(Double::parseDouble))
            .toArray();
    return model.perSpecies(model.constant(table));
  }
}
