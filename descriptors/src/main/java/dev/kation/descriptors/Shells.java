package dev.kation.descriptors;

import java.util.ArrayList;
import java.util.List;

/** An element's subshells, filled by Madelung's rule without its exceptions. */
final class Shells {
  /** A subshell and its electrons. */
  record Subshell(int n, int l, int electrons) {
    int capacity() {
      return 4 * l + 2;
    }
  }

  /** All 19, from 1s to 7p, in the order of filling. */
  final List<Subshell> all = new ArrayList<>();

  private final int atomicNumber;

  Shells(int atomicNumber) {
    this.atomicNumber = atomicNumber;
    int left = atomicNumber;
    for (int sum = 1; all.size() < 19; sum++) {
      for (int l = (sum - 1) / 2; l >= 0 && all.size() < 19; l--) {
        int electrons = Math.min(left, 4 * l + 2);
        all.add(new Subshell(sum - l, l, electrons));
        left -= electrons;
      }
    }
  }

  int period() {
    return all.stream().filter(s -> s.electrons > 0).mapToInt(Subshell::n).max().orElseThrow();
  }

  /** The electrons of one angular momentum in the element's own period. */
  int valence(int l) {
    int n = period() - Math.max(0, l - 1);
    return all.stream().filter(s -> s.l == l && s.n == n).mapToInt(Subshell::electrons).sum();
  }

  /** In the periodic table with 32 columns. */
  int column() {
    Subshell last = last();
    int[] before = {0, 26, 16, 2};
    return atomicNumber == 2 ? 32 : before[last.l] + last.electrons;
  }

  /** The quantum numbers n, l, m and 2s of the last electron, by Hund's rule. */
  int[] quantumNumbers() {
    Subshell last = last();
    int orbitals = 2 * last.l + 1;
    return new int[] {
      last.n, last.l, (last.electrons - 1) % orbitals - last.l, last.electrons > orbitals ? -1 : 1
    };
  }

  private Subshell last() {
    return all.stream().filter(s -> s.electrons > 0).reduce((a, b) -> b).orElseThrow();
  }
}
