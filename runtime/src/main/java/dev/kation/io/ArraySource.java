package dev.kation.io;

/** An array that may still lie in its file. */
interface ArraySource {
  int[] shape();

  NdArray all();

  /** The part at one index of the first axis. */
  NdArray row(int index);
}
