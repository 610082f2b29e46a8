package dev.kation.graph;

import org.apache.commons.numbers.gamma.Erf;
import org.apache.commons.numbers.gamma.Erfc;

/** Elementwise functions of one argument, with the values that every back end must give. */
public enum Unary {
  EXP,
  LOG,
  SQRT,
  RECIPROCAL,
  SIN,
  COS,
  /** Of the argument clamped to [−1, 1]; its derivative is zero at the ends. */
  ACOS,
  TANH,
  SIGMOID,
  SOFTPLUS,
  /** x where positive, and eˣ − 1 elsewhere. */
  ELU,
  ERF,
  ERFC,
  ABS,
  SIGN,
  /** The identity, with derivative zero. */
  STOP_GRADIENT;

  public double apply(double x) {
    return switch (this) {
      case EXP -> Math.exp(x);
      case LOG -> Math.log(x);
      case SQRT -> Math.sqrt(x);
      case RECIPROCAL -> 1 / x;
      case SIN -> Math.sin(x);
      case COS -> Math.cos(x);
      case ACOS -> Math.acos(Math.max(-1, Math.min(x, 1)));
      case TANH -> Math.tanh(x);
      case SIGMOID -> 1 / (1 + Math.exp(-x));
      case SOFTPLUS -> Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
      case ELU -> x > 0 ? x : Math.expm1(x);
      case ERF -> Erf.value(x);
      case ERFC -> Erfc.value(x);
      case ABS -> Math.abs(x);
      case SIGN -> Math.signum(x);
      case STOP_GRADIENT -> x;
    };
  }
}
