package dev.kation.dynamics;

import java.util.SplittableRandom;

/** Random numbers that depend on seed and step alone, so a run has no generator state to save. */
final class Noise {
  private final long key;

  Noise(long seed) {
    key = scramble(seed);
  }

  SplittableRandom atStep(long step) {
    return new SplittableRandom(scramble(key + step));
  }

  private static long scramble(long value) {
    return new SplittableRandom(value).nextLong();
  }
}
