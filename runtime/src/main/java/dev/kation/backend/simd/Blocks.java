package dev.kation.backend.simd;

import dev.kation.backend.Batch;
import dev.kation.backend.Rows;
import dev.kation.graph.Domain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A batch cut into blocks of atoms, with what each keeps between phases. */
final class Blocks {
  private final int size;
  private final int domains;
  private final List<Object[]> lastingPages = new ArrayList<>();
  private final Map<Domain, int[]> firstRows = new HashMap<>();
  Batch batch;

  Blocks(int size, int domains) {
    this.size = size;
    this.domains = domains;
  }

  void cut(Batch newBatch) {
    batch = newBatch;
    firstRows.clear();
    while (lastingPages.size() < count()) {
      lastingPages.add(new Object[domains]);
    }
  }

  int count() {
    return (batch.atoms() + size - 1) / size;
  }

  int endAtom(int block) {
    return Math.min(batch.atoms(), (block + 1) * size);
  }

  Object[] lastingPages(int block) {
    return lastingPages.get(block);
  }

  int rows(Domain domain) {
    return domain.isRagged() ? firstRow(domain, count()) : batch.rows(domain);
  }

  /** Edges are counted only for the rare graph that has a table of them. */
  int firstRow(Domain domain, int block) {
    return domain.equals(Domain.ATOM) ? block * size : counted(domain)[block];
  }

  /** The array, or a new one if its length differs, filled with zeros. */
  static double[] zeroed(double[] array, int length) {
    if (array.length != length) {
      return new double[length];
    }
    Arrays.fill(array, 0);
    return array;
  }

  private synchronized int[] counted(Domain domain) {
    return firstRows.computeIfAbsent(
        domain,
        unused -> {
          int[] first = new int[count() + 1];
          Rows rows = new Rows(domain);
          for (int b = 0; b < count(); b++) {
            first[b + 1] = first[b] + rows.select(batch, b * size, endAtom(b)).count();
          }
          return first;
        });
  }
}
