package dev.kation.backend.simd.kernels;

import dev.kation.support.Internal;

/**
 * Polynomials, term after term. Term t adds factors[t] · a[t] · b[t] to a sum. Unless out[t] is
 * {@link #NONE}, the sum is then stored there, or added to it if it is negated, and the next starts
 * from constants[t + 1]. The numbers are arrays in the kernels' precision.
 */
@Internal
public record PolynomialCode(int[] a, int[] b, int[] out, Object factors, Object constants) {
  /** No second factor, or no store after this term. */
  public static final int NONE = -1;
}
