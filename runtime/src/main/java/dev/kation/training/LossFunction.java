package dev.kation.training;

import static dev.kation.graph.Ops.add;
import static dev.kation.graph.Ops.constant;
import static dev.kation.graph.Ops.divide;
import static dev.kation.graph.Ops.multiply;
import static dev.kation.graph.Ops.scale;
import static dev.kation.graph.Ops.select;
import static dev.kation.graph.Ops.subtract;
import static dev.kation.graph.Ops.unary;

import dev.kation.graph.Columns;
import dev.kation.graph.Node;
import dev.kation.graph.Unary;
import dev.kation.support.Internal;
import dev.kation.support.Require;

/** The cost of each component's error, as a graph. */
@FunctionalInterface
public interface LossFunction {
  @Internal
  Node of(Residuals residuals);

  static LossFunction mse() {
    return r -> square(r.mean());
  }

  static LossFunction mae() {
    return r -> unary(Unary.ABS, r.mean());
  }

  /** r²/2 up to |r| = δ, and linear beyond. */
  static LossFunction huber(double delta) {
    Require.positive("Huber loss's delta", delta);
    return r -> {
      Node size = unary(Unary.ABS, r.mean());
      Node linear = scale(plus(size, -delta / 2), delta);
      return select(plus(size, -delta), linear, scale(square(r.mean()), 0.5));
    };
  }

  /** s · log cosh(r / s), in the form that cannot overflow (NeuralIL's Eqs. 10–11). */
  static LossFunction logCosh(double scale) {
    Require.positive("log-cosh loss's scale", scale);
    return r -> {
      Node softened = unary(Unary.SOFTPLUS, scale(r.mean(), 2 / scale));
      return subtract(scale(plus(softened, -Math.log(2)), scale), r.mean());
    };
  }

  /** The negative log-likelihood of a normal distribution with an ensemble's mean and spread. */
  static LossFunction ensembleNll() {
    return r -> {
      Node sigma = r.spread();
      Node fit = add(log(sigma), scale(square(divide(r.mean(), sigma)), 0.5));
      return plus(fit, Math.log(2 * Math.PI) / 2);
    };
  }

  /** The continuous ranked probability score of that distribution. */
  static LossFunction crps() {
    return r -> {
      Node sigma = r.spread();
      Node z = divide(r.mean(), sigma);
      Node tails = multiply(z, unary(Unary.ERF, scale(z, Math.sqrt(0.5))));
      Node density = scale(unary(Unary.EXP, scale(square(z), -0.5)), Math.sqrt(2 / Math.PI));
      return multiply(sigma, plus(add(tails, density), -1 / Math.sqrt(Math.PI)));
    };
  }

  /**
   * Deep evidential regression: the Student-t likelihood of a normal-inverse-gamma prior, plus
   * {@code penalty} · |r| (2ν + α).
   *
   * @param evidence an output whose three columns are ν, α − 1 and β, all positive
   */
  static LossFunction evidential(String evidence, double penalty) {
    Require.notNegative("evidential loss's penalty", penalty);
    return r -> {
      Node prior = r.output(evidence, 3);
      Node nu = Columns.pick(prior, 0);
      Node alpha = plus(Columns.pick(prior, 1), 1);
      Node alphaAndHalf = plus(alpha, 0.5);
      Node omega = multiply(scale(Columns.pick(prior, 2), 2), plus(nu, 1));
      Node fit = multiply(alphaAndHalf, log(add(multiply(square(r.mean()), nu), omega)));
      Node norm = subtract(scale(log(scale(nu, 1 / Math.PI)), -0.5), multiply(alpha, log(omega)));
      Node gammas = subtract(logGamma(alpha), logGamma(alphaAndHalf));
      Node doubt = multiply(unary(Unary.ABS, r.mean()), add(scale(nu, 2), alpha));
      return add(add(fit, add(norm, gammas)), scale(doubt, penalty));
    };
  }

  /** ln Γ(x) less a constant, for x ≥ 1: Stirling's series at x + 4, good to 1e-8. */
  private static Node logGamma(Node x) {
    Node y = plus(x, 4);
    Node inverse = unary(Unary.RECIPROCAL, y);
    Node inner = plus(scale(square(inverse), 1.0 / 1260), -1.0 / 360);
    Node series = multiply(inverse, plus(multiply(square(inverse), inner), 1.0 / 12));
    Node result = add(subtract(multiply(plus(y, -0.5), log(y)), y), series);
    for (int k = 0; k < 4; k++) {
      result = subtract(result, log(plus(x, k)));
    }
    return result;
  }

  private static Node square(Node x) {
    return multiply(x, x);
  }

  private static Node log(Node x) {
    return unary(Unary.LOG, x);
  }

  private static Node plus(Node x, double number) {
    return add(x, constant(number));
  }
}
