package dev.kation.backend.simd.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import dev.kation.graph.Unary;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * Elementwise functions on registers. The JDK's own vector functions round differently before and
 * after they are compiled, so a run would not repeat; these use exactly rounded operations only.
 * The build derives the other precision from this file.
 */
final class FloatVectorFunctions {
  private static final VectorSpecies<Float> S = FloatVector.SPECIES_PREFERRED;
  private static final int L = S.length();
  private static final int TILE = 4 * L;
  private static final boolean SINGLE = S.elementSize() == 32;
  private static final int MANTISSA_BITS = SINGLE ? 23 : 52;

  /** Adding this rounds to an integer n, and leaves 2ⁿ's biased exponent in the lowest bits. */
  private static final float ROUNDER = (float) (1.5 * (1L << MANTISSA_BITS) + Float.MAX_EXPONENT);

  private static final float LOG2_E = (float) (1 / Math.log(2));

  /** ln 2 in two parts, the first so short that its product with n is exact. */
  private static final float LN2_HIGH = (float) 0.693359375;

  private static final float LN2_LOW = (float) -2.1219444005469057e-4;

  /** Results below this exponent become zero, well before slow subnormal numbers begin. */
  private static final float LEAST = SINGLE ? -70 : -650;

  private static final float MOST = SINGLE ? 88 : 709;

  private FloatVectorFunctions() {}

  /** Returns false if the function has no vector form. Outputs must not overlap inputs. */
  static boolean apply(Unary function, float[] s, int[] in, int[] out) {
    switch (function) {
      case EXP -> exp(s, in, out, 1);
      case SIGMOID -> {
        exp(s, in, out, -1);
        fraction(s, out, out, 0, 1, 1);
      }
      case TANH -> {
        exp(s, in, out, -2);
        fraction(s, out, out, -1, 2, 1);
      }
      case RECIPROCAL -> fraction(s, in, out, 0, 1, 0);
      case SQRT -> sqrt(s, in, out);
      default -> {
        return false;
      }
    }
    return true;
  }

  /** exp(scale · x) = 2ⁿ · exp(f) with |f| ≤ ½ ln 2, by Taylor's series. */
  private static void exp(float[] s, int[] in, int[] out, float scale) {
    for (int v = 0; v < 4 * out.length; v++) {
      int lane = (v & 3) * L;
      FloatVector x = fromArray(S, s, in[v >> 2] + lane).mul(broadcast(S, scale));
      FloatVector rounded = x.fma(broadcast(S, LOG2_E), broadcast(S, ROUNDER));
      FloatVector n = rounded.sub(broadcast(S, ROUNDER));
      FloatVector f = n.fma(broadcast(S, -LN2_LOW), n.fma(broadcast(S, -LN2_HIGH), x));
      FloatVector y = broadcast(S, (float) (1.0 / 5040));
      if (!SINGLE) {
        y = broadcast(S, (float) (1.0 / 479001600));
        y = y.fma(f, broadcast(S, (float) (1.0 / 39916800)));
        y = y.fma(f, broadcast(S, (float) (1.0 / 3628800)));
        y = y.fma(f, broadcast(S, (float) (1.0 / 362880)));
        y = y.fma(f, broadcast(S, (float) (1.0 / 40320)));
        y = y.fma(f, broadcast(S, (float) (1.0 / 5040)));
      }
      y = y.fma(f, broadcast(S, (float) (1.0 / 720)));
      y = y.fma(f, broadcast(S, (float) (1.0 / 120)));
      y = y.fma(f, broadcast(S, (float) (1.0 / 24)));
      y = y.fma(f, broadcast(S, (float) (1.0 / 6)));
      y = y.fma(f, broadcast(S, (float) 0.5));
      y = y.fma(f, broadcast(S, (float) 1.0));
      y = y.fma(f, broadcast(S, (float) 1.0));
      FloatVector power =
          rounded
              .viewAsIntegralLanes()
              .lanewise(VectorOperators.LSHL, MANTISSA_BITS)
              .viewAsFloatingLanes();
      y.mul(power)
          .blend(FloatVector.zero(S), x.compare(VectorOperators.LT, broadcast(S, LEAST)))
          .blend(
              broadcast(S, Float.POSITIVE_INFINITY),
              x.compare(VectorOperators.GT, broadcast(S, MOST)))
          .intoArray(s, out[v >> 2] + lane);
    }
  }

  /** a + b / (c + x). */
  private static void fraction(float[] s, int[] in, int[] out, float a, float b, float c) {
    for (int k = 0; k < out.length; k++) {
      for (int r = 0; r < TILE; r += L) {
        FloatVector denominator = fromArray(S, s, in[k] + r).add(broadcast(S, c));
        broadcast(S, b).div(denominator).add(broadcast(S, a)).intoArray(s, out[k] + r);
      }
    }
  }

  private static void sqrt(float[] s, int[] in, int[] out) {
    for (int k = 0; k < out.length; k++) {
      for (int r = 0; r < TILE; r += L) {
        fromArray(S, s, in[k] + r).lanewise(VectorOperators.SQRT).intoArray(s, out[k] + r);
      }
    }
  }
}
