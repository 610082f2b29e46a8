package dev.kation.backend;

import dev.kation.graph.Node;
import dev.kation.support.Internal;
import dev.kation.support.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Each solve's last results, to start from when the same atoms have moved on. */
@Internal
public final class WarmStarts {
  /** Weights that continue none to three equally spaced results by one more step. */
  private static final double[][] EXTRAPOLATIONS = {{}, {1}, {2, -1}, {3, -3, 1}};

  /** Newest first. */
  private final Map<Node, List<double[]>> solutions = new LinkedHashMap<>();

  void remember(Node solve, double[] result) {
    List<double[]> past = solutions.computeIfAbsent(solve, unused -> new ArrayList<>());
    past.add(0, result);
    if (past.size() == EXTRAPOLATIONS.length) {
      past.remove(past.size() - 1);
    }
  }

  /** For a range of atoms; null if there is no sound guess. */
  double[] guess(Node solve, int from, int to) {
    List<double[]> past = solutions.getOrDefault(solve, List.of());
    double[] guess = new double[to - from];
    for (int k = 0; k < past.size(); k++) {
      double weight = EXTRAPOLATIONS[past.size()][k];
      double[] then = past.get(k);
      Arrays.setAll(guess, i -> guess[i] + weight * then[from + i]);
    }
    return Vectors.allFinite(guess) ? guess : null;
  }

  public double[] save() {
    return solutions.values().stream()
        .flatMap(List::stream)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** Takes what {@link #save} gave, once every solve has run. */
  public void restore(double[] saved) {
    int at = 0;
    for (List<double[]> past : solutions.values()) {
      int atoms = past.get(0).length;
      past.clear();
      for (int end = at + saved.length / solutions.size(); at < end; at += atoms) {
        past.add(Arrays.copyOfRange(saved, at, at + atoms));
      }
    }
  }
}
