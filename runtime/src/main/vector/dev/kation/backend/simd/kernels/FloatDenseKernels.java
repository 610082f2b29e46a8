package dev.kation.backend.simd.kernels;

import static dev.kation.backend.simd.kernels.Kernels.small;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Four outputs of a matrix product, from output j on, for the rows from a lane on. They are spelled
 * out because only named vectors stay in registers. The build derives the other precision from this
 * file.
 */
final class FloatDenseKernels {
  private static final VectorSpecies<Float> S = FloatVector.SPECIES_PREFERRED;
  private static final int L = S.length();

  private FloatDenseKernels() {}

  /** Fits 16 vector registers. */
  static void twoVectors(float[] s, int[] in, float[] w, int start, int[] out, int j, int lane) {
    FloatVector zero = FloatVector.zero(S);
    FloatVector a0 = zero;
    FloatVector a1 = zero;
    FloatVector b0 = zero;
    FloatVector b1 = zero;
    FloatVector c0 = zero;
    FloatVector c1 = zero;
    FloatVector d0 = zero;
    FloatVector d1 = zero;
    for (int i = 0; i < in.length; i++) {
      int at = small(in[i] + lane);
      FloatVector x0 = fromArray(S, s, at);
      FloatVector x1 = fromArray(S, s, at + L);
      FloatVector u = broadcast(S, w[start + 4 * i]);
      a0 = x0.fma(u, a0);
      a1 = x1.fma(u, a1);
      u = broadcast(S, w[start + 4 * i + 1]);
      b0 = x0.fma(u, b0);
      b1 = x1.fma(u, b1);
      u = broadcast(S, w[start + 4 * i + 2]);
      c0 = x0.fma(u, c0);
      c1 = x1.fma(u, c1);
      u = broadcast(S, w[start + 4 * i + 3]);
      d0 = x0.fma(u, d0);
      d1 = x1.fma(u, d1);
    }
    int to = small(out[j] + lane);
    a0.intoArray(s, to);
    a1.intoArray(s, to + L);
    to = small(out[j + 1] + lane);
    b0.intoArray(s, to);
    b1.intoArray(s, to + L);
    to = small(out[j + 2] + lane);
    c0.intoArray(s, to);
    c1.intoArray(s, to + L);
    to = small(out[j + 3] + lane);
    d0.intoArray(s, to);
    d1.intoArray(s, to + L);
  }

  /** Needs 32, and reads a third less for each product. */
  static void fourVectors(float[] s, int[] in, float[] w, int start, int[] out, int j, int lane) {
    FloatVector zero = FloatVector.zero(S);
    FloatVector a0 = zero;
    FloatVector a1 = zero;
    FloatVector a2 = zero;
    FloatVector a3 = zero;
    FloatVector b0 = zero;
    FloatVector b1 = zero;
    FloatVector b2 = zero;
    FloatVector b3 = zero;
    FloatVector c0 = zero;
    FloatVector c1 = zero;
    FloatVector c2 = zero;
    FloatVector c3 = zero;
    FloatVector d0 = zero;
    FloatVector d1 = zero;
    FloatVector d2 = zero;
    FloatVector d3 = zero;
    for (int i = 0; i < in.length; i++) {
      int at = small(in[i] + lane);
      FloatVector x0 = fromArray(S, s, at);
      FloatVector x1 = fromArray(S, s, at + L);
      FloatVector x2 = fromArray(S, s, at + 2 * L);
      FloatVector x3 = fromArray(S, s, at + 3 * L);
      FloatVector u = broadcast(S, w[start + 4 * i]);
      a0 = x0.fma(u, a0);
      a1 = x1.fma(u, a1);
      a2 = x2.fma(u, a2);
      a3 = x3.fma(u, a3);
      u = broadcast(S, w[start + 4 * i + 1]);
      b0 = x0.fma(u, b0);
      b1 = x1.fma(u, b1);
      b2 = x2.fma(u, b2);
      b3 = x3.fma(u, b3);
      u = broadcast(S, w[start + 4 * i + 2]);
      c0 = x0.fma(u, c0);
      c1 = x1.fma(u, c1);
      c2 = x2.fma(u, c2);
      c3 = x3.fma(u, c3);
      u = broadcast(S, w[start + 4 * i + 3]);
      d0 = x0.fma(u, d0);
      d1 = x1.fma(u, d1);
      d2 = x2.fma(u, d2);
      d3 = x3.fma(u, d3);
    }
    int to = small(out[j] + lane);
    a0.intoArray(s, to);
    a1.intoArray(s, to + L);
    a2.intoArray(s, to + 2 * L);
    a3.intoArray(s, to + 3 * L);
    to = small(out[j + 1] + lane);
    b0.intoArray(s, to);
    b1.intoArray(s, to + L);
    b2.intoArray(s, to + 2 * L);
    b3.intoArray(s, to + 3 * L);
    to = small(out[j + 2] + lane);
    c0.intoArray(s, to);
    c1.intoArray(s, to + L);
    c2.intoArray(s, to + 2 * L);
    c3.intoArray(s, to + 3 * L);
    to = small(out[j + 3] + lane);
    d0.intoArray(s, to);
    d1.intoArray(s, to + L);
    d2.intoArray(s, to + 2 * L);
    d3.intoArray(s, to + 3 * L);
  }
}
