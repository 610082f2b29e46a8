package dev.kation.graph;

import static dev.kation.graph.Ops.add;
import static dev.kation.graph.Ops.constant;
import static dev.kation.graph.Ops.multiply;
import static dev.kation.graph.Ops.scale;
import static dev.kation.graph.Ops.select;
import static dev.kation.graph.Ops.subtract;
import static dev.kation.graph.Ops.unary;

import dev.kation.support.Internal;

/**
 * The shapes of cutoff and compact functions. Each is written in u = 1 − x, which keeps its digits
 * near the end of its support, and is zero for u ≤ 0. All but {@code TANH} are one at u = 1.
 */
public enum Taper {
  HARD(0),
  /** ½ (1 + cos πx). */
  COSINE(0),
  /** tanh³ u. */
  TANH(0),
  TANH_NORMALIZED(0),
  /** exp(1 − 1 / (1 − x²)). */
  EXPONENTIAL(0),
  /** The polynomials whose first one, two, three and four derivatives vanish at both ends. */
  P1(1),
  P2(2),
  P3(3),
  P4(4);

  /** P_n is u^(n+1) times a polynomial with these coefficients, lowest power first. */
  private static final double[][] FACTORS = {
    {}, {3, -2}, {10, -15, 6}, {35, -84, 70, -20}, {126, -420, 540, -315, 70}
  };

  /** Below this, exp(1 − 1/w) is zero in any precision. */
  @Internal public static final double LEAST_EXPONENTIAL_ARGUMENT = 1e-3;

  private final int order;

  Taper(int order) {
    this.order = order;
  }

  /** The n of P_n, or zero if this is no polynomial. */
  @Internal
  public int order() {
    return order;
  }

  /** The coefficient of u^(order + 1 + k), or zero. */
  @Internal
  public double coefficient(int k) {
    return k < FACTORS[order].length ? FACTORS[order][k] : 0;
  }

  /** What tanh³ is multiplied by. */
  @Internal
  public double tanhFactor() {
    return this == TANH_NORMALIZED ? Math.pow(Math.tanh(1), -3) : 1;
  }

  /** The shape at each column of u, which must not exceed one. */
  @Internal
  public Node of(Node unclamped) {
    Node u = select(unclamped, unclamped, constant(0));
    return switch (this) {
      case HARD -> select(u, constant(1), constant(0));
      case COSINE -> power(unary(Unary.SIN, scale(u, Math.PI / 2)), 2);
      case TANH, TANH_NORMALIZED -> scale(power(unary(Unary.TANH, u), 3), tanhFactor());
      case EXPONENTIAL -> {
        Node w = multiply(u, subtract(constant(2), u));
        Node least = constant(LEAST_EXPONENTIAL_ARGUMENT);
        Node inverse = unary(Unary.RECIPROCAL, select(subtract(w, least), w, least));
        yield unary(Unary.EXP, subtract(constant(1), inverse));
      }
      case P1, P2, P3, P4 -> {
        Node factor = constant(coefficient(order));
        for (int k = order - 1; k >= 0; k--) {
          factor = add(multiply(factor, u), constant(coefficient(k)));
        }
        yield multiply(power(u, order + 1), factor);
      }
    };
  }

  /** A positive whole power. */
  static Node power(Node x, int exponent) {
    if (exponent == 1) {
      return x;
    }
    Node half = power(x, exponent / 2);
    return exponent % 2 == 0 ? multiply(half, half) : multiply(multiply(half, half), x);
  }
}
