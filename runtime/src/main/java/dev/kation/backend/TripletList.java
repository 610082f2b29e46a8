package dev.kation.backend;

import static dev.kation.graph.Domain.ANY;

import dev.kation.neighbors.Edges;
import java.util.Arrays;
import java.util.List;

/** A reusable list of the unordered pairs of edges that share a centre. */
final class TripletList {
  int count;
  int[] centers = new int[64];
  int[] first = new int[64];
  int[] second = new int[64];

  /** Takes the species that the triplets' domain asks for. */
  void pair(Edges edges, int[] species, List<Integer> wanted) {
    int center = wanted.isEmpty() ? ANY : wanted.get(0);
    int a = wanted.size() < 3 ? ANY : wanted.get(1);
    int b = wanted.size() < 3 ? ANY : wanted.get(2);
    int[] centerOf = edges.centers();
    int[] neighborOf = edges.neighbors();
    count = 0;
    for (int start = 0, end = 0; start < edges.count(); start = end) {
      while (end < edges.count() && centerOf[end] == centerOf[start]) {
        end++;
      }
      for (int j = start; j < end && matches(center, species[centerOf[start]]); j++) {
        if (matches(a, species[neighborOf[j]])) {
          reserve(end - start);
          for (int k = a == b ? j + 1 : start; k < end; k++) {
            centers[count] = centerOf[j];
            first[count] = j;
            second[count] = k;
            count += matches(b, species[neighborOf[k]]) ? 1 : 0;
          }
        }
      }
    }
  }

  private static boolean matches(int wanted, int species) {
    return wanted == ANY || wanted == species;
  }

  private void reserve(int more) {
    if (count + more > centers.length) {
      int capacity = Math.addExact(count + more, count / 2);
      centers = Arrays.copyOf(centers, capacity);
      first = Arrays.copyOf(first, capacity);
      second = Arrays.copyOf(second, capacity);
    }
  }
}
