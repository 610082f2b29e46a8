package dev.kation.backend.simd.kernels;

import dev.kation.support.Internal;

/**
 * An angular sum on one atom at a time. An address is that of a row's first column in a page, and
 * the other columns follow one tile apart.
 */
@Internal
public interface AngularKernel {
  /** Starts on a centre of this species, whose edges' inputs lie in a page. */
  void begin(int species, Object inputs);

  /** Takes the neighbour's species, and the addresses of the edge's inputs and their cotangents. */
  void addEdge(int species, int input, int cotangent);

  void sum(Object sums, int address);

  /** From the sums' cotangents, writes those of the edges' inputs. */
  void pullBack(Object cotangents, int address, Object results);
}
