package dev.kation.backend.simd;

/**
 * Instructions for the rows of one domain in one block.
 *
 * @param before run once, ahead of the tiles
 * @param body run on each tile
 */
record Stage(int domainId, Instruction[] before, Instruction[] body) {
  /** A kernel call with its operands bound. */
  @FunctionalInterface
  interface Instruction {
    void run(Worker worker);
  }
}
