package dev.kation.backend;

/** What runs a graph. */
public enum Backend {
  /** The faster one for the task. */
  AUTO,
  SIMD,
  TENSORFLOW
}
