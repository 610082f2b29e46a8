import java.util.Scanner;
import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The float32 peak of multiply-adds in registers, each counted as two operations. For every number
 * of threads that it reads, it works briefly and prints the seconds per operation.
 */
final class Peak {
  private static final VectorSpecies<Float> S = FloatVector.SPECIES_PREFERRED;
  private static final int CHAINS = 12;
  private static final int STEPS = 1000;
  private static final int CALLS = 40_000;

  public static void main(String[] args) {
    for (Scanner input = new Scanner(System.in); input.hasNextInt(); ) {
      int threads = input.nextInt();
      long started = System.nanoTime();
      IntStream.range(0, threads).parallel().forEach(unused -> work());
      double seconds = (System.nanoTime() - started) / 1e9;
      System.out.println(seconds / (2.0 * CHAINS * S.length() * STEPS * CALLS * threads));
    }
  }

  private static void work() {
    float[] values = new float[S.length() + CHAINS];
    for (int call = 0; call < CALLS; call++) {
      chains(values);
    }
  }

  /** Enough independent sums to hide the latency of each. */
  private static void chains(float[] values) {
    FloatVector x = FloatVector.fromArray(S, values, CHAINS);
    FloatVector a = FloatVector.fromArray(S, values, 0);
    FloatVector b = FloatVector.fromArray(S, values, 1);
    FloatVector c = FloatVector.fromArray(S, values, 2);
    FloatVector d = FloatVector.fromArray(S, values, 3);
    FloatVector e = FloatVector.fromArray(S, values, 4);
    FloatVector f = FloatVector.fromArray(S, values, 5);
    FloatVector g = FloatVector.fromArray(S, values, 6);
    FloatVector h = FloatVector.fromArray(S, values, 7);
    FloatVector i = FloatVector.fromArray(S, values, 8);
    FloatVector j = FloatVector.fromArray(S, values, 9);
    FloatVector k = FloatVector.fromArray(S, values, 10);
    FloatVector l = FloatVector.fromArray(S, values, 11);
    for (int step = 0; step < STEPS; step++) {
      a = x.fma(x, a);
      b = x.fma(x, b);
      c = x.fma(x, c);
      d = x.fma(x, d);
      e = x.fma(x, e);
      f = x.fma(x, f);
      g = x.fma(x, g);
      h = x.fma(x, h);
      i = x.fma(x, i);
      j = x.fma(x, j);
      k = x.fma(x, k);
      l = x.fma(x, l);
    }
    a.add(b).add(c).add(d).add(e).add(f).intoArray(values, 0);
    g.add(h).add(i).add(j).add(k).add(l).intoArray(values, 1);
  }
}
