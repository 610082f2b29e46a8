package dev.kation.structure;

import dev.kation.support.Internal;
import java.util.Arrays;

/** A symmetric tensor's six components, xx yy zz yz xz xy, beside its nine by rows. */
@Internal
public final class Voigt {
  private Voigt() {}

  /** The first or the second axis of one of the six. */
  public static int axis(int component, int which) {
    return "001122120201".charAt(2 * component + which) - '0';
  }

  /** Where each of the six stands among the nine. */
  public static int[] amongNine() {
    return new int[] {0, 4, 8, 5, 2, 1};
  }

  /** Where each of the nine stands among the six. */
  public static int[] amongSix() {
    return new int[] {0, 5, 4, 5, 1, 3, 4, 3, 2};
  }

  /** Nine values from six, or from nine. */
  public static double[] full(double[] tensor) {
    return tensor.length == 9
        ? tensor
        : Arrays.stream(amongSix()).mapToDouble(k -> tensor[k]).toArray();
  }
}
