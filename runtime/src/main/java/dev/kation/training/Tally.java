package dev.kation.training;

import java.util.Map;

/** Running sums of errors. */
final class Tally {
  long count;
  double absolute;
  double squared;

  void add(double error) {
    count++;
    absolute += Math.abs(error);
    squared += error * error;
  }

  Errors.Statistic statistic() {
    return new Errors.Statistic(count, absolute / count, Math.sqrt(squared / count));
  }

  void report(String label, boolean perAtom, Map<String, Double> metrics) {
    if (count > 0) {
      metrics.put(metricName(label, "mae", perAtom), statistic().mae());
      metrics.put(metricName(label, "rmse", perAtom), statistic().rmse());
    }
  }

  static String metricName(String label, String kind, boolean perAtom) {
    return label.replaceFirst("^(core_|pair_)?forces$", "$1force")
        + "_"
        + kind
        + (perAtom ? "_per_atom" : "");
  }
}
