package dev.kation.backend.simd;

/** Where a block's rows point along one route, in the order of the tiles. */
final class Targets {
  int[] addresses = new int[0];
  boolean isCurrent;

  private final int tile;
  private int count;

  /** For each tile, a bit for each lane that points to the same address in the next. */
  private long[] staying = new long[0];

  Targets(int tile) {
    this.tile = tile;
  }

  /** Takes an address for each row, less an offset, and the row that each place holds. */
  void deal(int[] ofRows, int offset, int[] order, int rows) {
    count = rows;
    if (addresses.length < count) {
      addresses = new int[2 * count];
      staying = new long[addresses.length / tile + 1];
    }
    for (int place = 0; place < count; place++) {
      addresses[place] = ofRows[order[place]] + offset;
    }
  }

  /** Prepares {@link #arriving} and {@link #leaving}. Branches here would often be mispredicted. */
  void compareTiles() {
    for (int first = 0; first < count; first += tile) {
      long same = 0;
      for (int at = Math.min(first + tile, count - tile) - 1; at >= first; at--) {
        same = same << 1 | ((long) (addresses[at] ^ addresses[at + tile]) - 1) >>> 63;
      }
      staying[first / tile] = same;
    }
  }

  /** The lanes of the tile from this row on that point elsewhere than in the tile before. */
  long arriving(int first) {
    return first == 0 ? filled(first) : filled(first) & ~staying[first / tile - 1];
  }

  /** Those that point elsewhere in the tile after, or end here. */
  long leaving(int first) {
    return filled(first) & ~staying[first / tile];
  }

  private long filled(int first) {
    return -1L >>> (Long.SIZE - Math.min(tile, count - first));
  }
}
