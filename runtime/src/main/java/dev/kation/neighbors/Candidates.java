package dev.kation.neighbors;

import dev.kation.support.KationException;
import java.util.Arrays;

/**
 * The atoms that may come within the cutoff of a few consecutive centres. They are searched for
 * when first needed, so the threads that evaluate a model share the search too.
 */
final class Candidates {
  static final int CENTERS = 32;
  private static final int MOST_NEIGHBORS = 200_000;

  /** The neighbour in the high half of each value, and the image code in the low half. */
  long[] pairs = new long[0];

  /** Where each centre's pairs start. */
  final int[] start = new int[CENTERS + 1];

  int count;
  private volatile boolean current;

  boolean isCurrent() {
    return current;
  }

  void outdate() {
    current = false;
  }

  /** Centres from {@code end} on have no neighbours. */
  synchronized void search(CellList bins, int first, int end, String origin) {
    if (current) {
      return;
    }
    count = 0;
    for (int n = 0; n < CENTERS; n++) {
      if (first + n < end) {
        bins.search(first + n, this);
      }
      if (count - start[n] > MOST_NEIGHBORS) {
        throw new KationException(
            "%s has too many neighbours within %s Å (%s at atom %s); check its units and the cutoff."
                .formatted(origin, bins.radius(), count - start[n], first + n));
      }
      // A fixed order makes sums independent of when the list was last built.
      Arrays.sort(pairs, start[n], count);
      start[n + 1] = count;
    }
    current = true;
  }

  void reserve(int more) {
    if (count + more > pairs.length) {
      pairs = Arrays.copyOf(pairs, count + more + count / 4);
    }
  }
}
