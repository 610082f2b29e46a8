package dev.kation.backend.simd;

import java.util.List;

/**
 * Consecutive blocks, with sums of their own. Shares are added up in a fixed order, so the result
 * does not depend on which thread did which.
 */
final class Share {
  int from;
  int to;

  private final List<Table> tables;

  /** By table. Null in the first share, which sums into the tables themselves. */
  private final double[][] sums;

  Share(List<Table> tables, boolean isFirst) {
    this.tables = tables;
    sums = isFirst ? null : new double[tables.size()][0];
  }

  void begin(int phase) {
    for (Table table : tables) {
      if (sums != null && table.isSummedIn(phase)) {
        sums[table.id] = Blocks.zeroed(sums[table.id], table.values.length);
      }
    }
  }

  double[] target(Table table) {
    return sums == null || table.source == Table.Source.STORED ? table.values : sums[table.id];
  }

  /** Adds its sums to the tables. */
  void contribute(int phase) {
    for (Table table : tables) {
      if (sums != null && table.isSummedIn(phase)) {
        double[] own = sums[table.id];
        double[] values = table.values;
        for (int i = 0; i < own.length; i++) {
          values[i] += own[i];
        }
      }
    }
  }
}
