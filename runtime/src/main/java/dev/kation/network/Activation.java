package dev.kation.network;

import dev.kation.graph.Unary;
import dev.kation.model.Feature;
import dev.kation.model.Per;

/** The nonlinearities of networks. */
public enum Activation implements Transform {
  /** x · sigmoid(x), NeuralIL's Eq. 8; also called SiLU. */
  SWISH,
  TANH,
  SIGMOID,
  SOFTPLUS,
  GELU,
  SELU,
  RELU,
  /** ln(½ eˣ + ½), as in SchNet. */
  SHIFTED_SOFTPLUS,
  /** With α = 0.1, as in ANI. */
  CELU,
  IDENTITY,
  /** exp(−x²/2). This and the next four are for n2p2's networks. */
  GAUSSIAN,
  COSINE,
  /** 1 − sigmoid(x). */
  REVERSE_SIGMOID,
  /** exp(−x). */
  DECAY,
  SQUARE;

  private static final double CELU_ALPHA = 0.1;
  private static final double SELU_SCALE = 1.0507009873554805;
  private static final double SELU_ALPHA = 1.6732632423543772;

  @Override
  public <D extends Per> Feature<D> apply(Feature<D> x) {
    return switch (this) {
      case SWISH -> x.times(x.map(Unary.SIGMOID));
      case TANH -> x.map(Unary.TANH);
      case SIGMOID -> x.map(Unary.SIGMOID);
      case SOFTPLUS -> x.map(Unary.SOFTPLUS);
      case GELU -> x.times(x.div(Math.sqrt(2)).map(Unary.ERF).plus(1)).div(2);
      case SELU -> x.ifPositive(x, x.map(Unary.ELU).times(SELU_ALPHA)).times(SELU_SCALE);
      case SHIFTED_SOFTPLUS -> x.map(Unary.SOFTPLUS).minus(Math.log(2));
      case CELU -> x.div(CELU_ALPHA).map(Unary.ELU).times(CELU_ALPHA);
      case RELU -> x.atLeast(0);
      case IDENTITY -> x;
      case GAUSSIAN -> x.squared().div(-2).exp();
      case COSINE -> x.map(Unary.COS);
      case REVERSE_SIGMOID -> x.unaryMinus().map(Unary.SIGMOID);
      case DECAY -> x.unaryMinus().exp();
      case SQUARE -> x.squared();
    };
  }
}
