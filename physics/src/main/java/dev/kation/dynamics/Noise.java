package dev.kation.dynamics;

import java.util.SplittableRandom;

/** Random numbers that depend on seed, use and step alone, so a run has no generator to save. */
final class Noise {
  /** Each has a stream of its own. */
  enum Use {
    START,
    FRICTION,
    RING,
    PISTON
  }

  private final long key;

  Noise(long seed, Use use) {
    key = scramble(scramble(seed) + use.name().hashCode());
  }

  SplittableRandom atStep(long step) {
    return new SplittableRandom(scramble(key + step));
  }

  /** Stafford's thirteenth mixer. */
  private static long scramble(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
