package dev.kation.analysis;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * Averages over all time origins, by FFT, after Calandrini et al., Collection SFN 12, 201 (2011).
 */
final class Correlations {
  private final Lags lags;
  private final int padded;
  private final DoubleFFT_1D fft;

  Correlations(Lags lags) {
    this.lags = lags;
    padded = 2 * Integer.highestOneBit(lags.length() + lags.count());
    fft = new DoubleFFT_1D(padded);
  }

  /** For each block, the weighted sum over the columns of ⟨x(0) x(t)⟩. */
  double[][] products(Spool series, IntToDoubleFunction weights) {
    return summed(series, weights, false);
  }

  /** The same of ⟨(x(t) − x(0))²⟩. */
  double[][] squaredChanges(Spool series, IntToDoubleFunction weights) {
    return summed(series, weights, true);
  }

  private double[][] summed(Spool series, IntToDoubleFunction weights, boolean changes) {
    double[][] blocks = new double[lags.blocks()][lags.count()];
    int n = lags.length();
    for (int block = 0; block < blocks.length; block++) {
      double[] power = new double[padded];
      double[] squares = new double[n];
      series.columns(
          block * n,
          n,
          (x, column) -> add(x, weights.applyAsDouble(column), changes, power, squares));
      fft.realInverse(power, true);
      double ends = 2 * Arrays.stream(squares).sum();
      for (int lag = 0; lag < lags.count(); lag++) {
        blocks[block][lag] = (changes ? ends - 2 * power[lag] : power[lag]) / (n - lag);
        ends -= squares[lag] + squares[n - 1 - lag];
      }
      blocks[block][0] *= changes ? 0 : 1;
    }
    return blocks;
  }

  private void add(double[] x, double weight, boolean centred, double[] power, double[] squares) {
    if (weight == 0) {
      return;
    }
    // Changes do not depend on the origin, but their rounding does.
    double origin = centred ? Blocks.mean(x) : 0;
    double[] signal = new double[padded];
    for (int t = 0; t < x.length; t++) {
      signal[t] = x[t] - origin;
      squares[t] += weight * signal[t] * signal[t];
    }
    fft.realForward(signal);
    // The first two numbers are the lowest and the highest frequency, which are real.
    for (int k = 0; k < padded; k++) {
      power[k < 2 ? k : k - k % 2] += weight * signal[k] * signal[k];
    }
  }

  /** ∫₀^∞ C(t) cos ωt dt under a Hann window, at {@link #frequencies}. */
  double[] spectrum(double[] correlation) {
    double[] signal = new double[padded];
    for (int lag = 0; lag < lags.count(); lag++) {
      double window = (1 + Math.cos(Math.PI * lag / lags.count())) / 2;
      signal[lag] = lags.spacing() * window * correlation[lag] * (lag == 0 ? 0.5 : 1);
    }
    fft.realForward(signal);
    double[] real = new double[padded / 2];
    Arrays.setAll(real, k -> signal[2 * k]);
    return real;
  }

  /** In rad/fs. */
  double[] frequencies() {
    return Blocks.grid(padded / 2, 2 * Math.PI / (padded * lags.spacing()), 0);
  }
}
