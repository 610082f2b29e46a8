package dev.kation.backend.simd.kernels;

import static dev.kation.backend.simd.kernels.FloatVectorFunctions.MANTISSA_BITS;
import static dev.kation.backend.simd.kernels.FloatVectorFunctions.SINGLE;
import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.hipparchus.util.CombinatoricsUtils;

/**
 * The vector functions that reduce their argument and then sum an odd series. Input and output may
 * not overlap. The build derives the other precision from this file.
 */
final class FloatSeriesFunctions {
  private static final VectorSpecies<Float> S = FloatVector.SPECIES_PREFERRED;
  private static final int L = S.length();

  /** Adding this rounds to an integer, and leaves that in the lowest bits. */
  private static final float ROUNDER = (float) (1.5 * (1L << MANTISSA_BITS));

  private static final float PI_HIGH = (float) Math.PI;
  private static final float PI_LOW = (float) (Math.PI - PI_HIGH + Math.sin(Math.PI));

  /** Beyond this, two numbers hold too few digits of π. */
  private static final float FAR = 100_000;

  private static final float ROOT_OF_HALF = (float) Math.sqrt(0.5);
  private static final float LN2 = (float) Math.log(2);

  /** Of sin x up to π/2, and of 2 artanh x up to 1/3. */
  private static final double[] SINE =
      IntStream.range(0, SINGLE ? 7 : 12)
          .mapToDouble(k -> (k % 2 == 0 ? 1 : -1) / CombinatoricsUtils.factorialDouble(2 * k + 1))
          .toArray();

  private static final double[] LOGARITHM =
      IntStream.range(0, SINGLE ? 7 : 17).mapToDouble(k -> 2.0 / (2 * k + 1)).toArray();

  private FloatSeriesFunctions() {}

  /** sin(x + π · turns): the sine for no turn, and the cosine for half of one. */
  static void sine(float[] s, int in, int out, int count, float turns) {
    for (int i = 0; i < count; i += L) {
      FloatVector x = fromArray(S, s, in + i);
      FloatVector rounded =
          x.fma(broadcast(S, (float) (1 / Math.PI)), broadcast(S, turns))
              .add(broadcast(S, ROUNDER));
      FloatVector n = rounded.sub(broadcast(S, ROUNDER)).sub(broadcast(S, turns));
      n.fma(broadcast(S, -PI_LOW), n.fma(broadcast(S, -PI_HIGH), x))
          .viewAsIntegralLanes()
          .lanewise(
              VectorOperators.XOR,
              rounded.viewAsIntegralLanes().lanewise(VectorOperators.LSHL, Float.SIZE - 1))
          .viewAsFloatingLanes()
          .intoArray(s, out + i);
    }
    oddSeries(s, out, count, SINE);
    for (int i = 0; i < count; i += L) {
      if (fromArray(S, s, in + i).abs().compare(VectorOperators.GT, broadcast(S, FAR)).anyTrue()) {
        redoFarAngles(s, in + i, out + i, turns != 0);
      }
    }
  }

  private static void redoFarAngles(float[] s, int in, int out, boolean cosine) {
    for (int lane = 0; lane < L; lane++) {
      double x = s[in + lane];
      if (Math.abs(x) > FAR) {
        s[out + lane] = (float) (cosine ? StrictMath.cos(x) : StrictMath.sin(x));
      }
    }
  }

  /** With x = 2ⁿ m and m between √½ and √2, it is n ln 2 + 2 artanh((m − 1)/(m + 1)). */
  static void log(float[] s, int in, int out, int count) {
    for (int i = 0; i < count; i += L) {
      var bits = fromArray(S, s, in + i).viewAsIntegralLanes();
      var n =
          bits.sub(broadcast(S, ROOT_OF_HALF).viewAsIntegralLanes())
              .lanewise(VectorOperators.ASHR, MANTISSA_BITS);
      FloatVector m =
          bits.sub(n.lanewise(VectorOperators.LSHL, MANTISSA_BITS)).viewAsFloatingLanes();
      m.sub(broadcast(S, 1)).div(m.add(broadcast(S, 1))).intoArray(s, out + i);
    }
    oddSeries(s, out, count, LOGARITHM);
    addExponents(s, in, out, count);
    for (int i = 0; i < count; i += L) {
      // The root is zero, infinite or NaN just where the logarithm is not finite.
      FloatVector x = fromArray(S, s, in + i);
      FloatVector root = x.lanewise(VectorOperators.SQRT);
      root.blend(
              fromArray(S, s, out + i),
              root.compare(VectorOperators.LT, broadcast(S, Float.MAX_VALUE)))
          .blend(
              broadcast(S, Float.NEGATIVE_INFINITY),
              x.compare(VectorOperators.EQ, FloatVector.zero(S)))
          .intoArray(s, out + i);
    }
  }

  private static void addExponents(float[] s, int in, int out, int count) {
    for (int i = 0; i < count; i += L) {
      fromArray(S, s, in + i)
          .viewAsIntegralLanes()
          .sub(broadcast(S, ROOT_OF_HALF).viewAsIntegralLanes())
          .lanewise(VectorOperators.ASHR, MANTISSA_BITS)
          .add(broadcast(S, ROUNDER).viewAsIntegralLanes())
          .viewAsFloatingLanes()
          .sub(broadcast(S, ROUNDER))
          .fma(broadcast(S, LN2), fromArray(S, s, out + i))
          .intoArray(s, out + i);
    }
  }

  /** max(x, 0) + ln(1 + t) with t = exp(−|x|), where ln(1 + t) = 2 artanh(t/(2 + t)). */
  static void softplus(float[] s, int in, int out, int count) {
    abs(s, in, out, count);
    FloatVectorFunctions.exp(s, out, out, count, -1);
    for (int i = 0; i < count; i += L) {
      FloatVector t = fromArray(S, s, out + i);
      t.div(t.add(broadcast(S, 2))).intoArray(s, out + i);
    }
    oddSeries(s, out, count, LOGARITHM);
    for (int i = 0; i < count; i += L) {
      FloatVector x = fromArray(S, s, in + i);
      x.blend(FloatVector.zero(S), x.compare(VectorOperators.LT, FloatVector.zero(S)))
          .add(fromArray(S, s, out + i))
          .intoArray(s, out + i);
    }
  }

  static void abs(float[] s, int in, int out, int count) {
    for (int i = 0; i < count; i += L) {
      fromArray(S, s, in + i).abs().intoArray(s, out + i);
    }
  }

  /** Replaces x by Σ c_k x^(2k+1), two vectors at a time. */
  private static void oddSeries(float[] s, int at, int count, double[] c) {
    for (int i = 0; i < count; i += 2 * L) {
      FloatVector x0 = fromArray(S, s, at + i);
      FloatVector x1 = fromArray(S, s, at + i + L);
      FloatVector t0 = x0.mul(x0);
      FloatVector t1 = x1.mul(x1);
      FloatVector y0 = broadcast(S, (float) c[c.length - 1]);
      FloatVector y1 = y0;
      for (int k = c.length - 2; k >= 0; k--) {
        FloatVector coefficient = broadcast(S, (float) c[k]);
        y0 = y0.fma(t0, coefficient);
        y1 = y1.fma(t1, coefficient);
      }
      y0.mul(x0).intoArray(s, at + i);
      y1.mul(x1).intoArray(s, at + i + L);
    }
  }
}
