package dev.kation.graph;

import dev.kation.support.Internal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Sums over triplets of the form Σ R(r_ij) R(r_ik) [R(r_jk)] A(θ). {@link #expand} defines them in
 * the other primitives; the SIMD back end has a kernel for them that stores no triplet.
 *
 * <p>The input has a row per edge: its direction, its length, and then each of the radial factors,
 * which may carry a weight of the neighbour.
 *
 * @param radials what each factor is, less any weight; narrow functions evaluate it at r_jk
 */
@Internal
public record AngularSum(List<Radial> radials, List<Function> functions) {
  /** The input columns before the radial factors. */
  public static final int GEOMETRY = 4;

  /**
   * One sum, which goes to one column on the atoms of one species.
   *
   * @param species the centre's and, unless any neighbours count, theirs in ascending order
   * @param radial a position among the sum's radial factors
   */
  public record Function(
      List<Integer> species, int radial, Angular angular, boolean narrow, int column) {}

  public AngularSum {
    radials = List.copyOf(radials);
    functions = List.copyOf(functions);
    for (Function f : functions) {
      boolean ordered = f.species.size() == 1 || f.species.get(1) <= f.species.get(2);
      if (!ordered || f.radial < 0 || f.radial >= radials.size() || f.column < 0) {
        throw new GraphException("the angular function " + f + " is not valid");
      }
    }
  }

  /** The same graph in plain primitives, which have derivatives of any order. */
  public static List<Node> expand(List<Node> roots) {
    return Simplifier.transform(
        roots,
        node ->
            node.op() != Op.ANGULAR_SUM
                ? node
                : shares(node).stream()
                    .map(
                        share ->
                            Ops.segmentSum(share, Index.of(share.domain(), Index.Target.CENTER)))
                    .reduce(Ops::add)
                    .orElseThrow());
  }

  /** For each kind of triplet, what one of them adds to its centre's row. */
  public static List<Node> shares(Node sum) {
    List<Node> shares = new ArrayList<>();
    sum.angularSum()
        .bySpecies()
        .forEach((species, own) -> shares.add(sum.angularSum().share(sum, species, own)));
    return shares;
  }

  public int width() {
    return 1 + functions.stream().mapToInt(Function::column).max().orElseThrow();
  }

  public Map<List<Integer>, List<Function>> bySpecies() {
    return functions.stream()
        .collect(Collectors.groupingBy(Function::species, LinkedHashMap::new, Collectors.toList()));
  }

  private Node share(Node sum, List<Integer> species, List<Function> own) {
    Domain triplets = sum.input(0).domain().triplets(species);
    Node j = Ops.gather(sum.input(0), Index.of(triplets, Index.Target.FIRST));
    Node k = Ops.gather(sum.input(0), Index.of(triplets, Index.Target.SECOND));
    Node products = Ops.multiply(j, k);
    Node cosine = Columns.sum(Columns.slice(products, 0, 3));
    Node gap = Ops.subtract(vector(j), vector(k));
    Node third = Ops.unary(Unary.SQRT, Columns.sum(Ops.multiply(gap, gap)));
    Map<List<Object>, Node> factors = new LinkedHashMap<>();
    Map<Angular, Node> angles = new LinkedHashMap<>();
    Terms.Builder terms = new Terms.Builder();
    for (Function f : own) {
      List<Object> key = List.of(f.radial, f.narrow);
      Node both = Columns.pick(products, GEOMETRY + f.radial);
      factors.putIfAbsent(
          key, f.narrow ? Ops.multiply(both, radials.get(f.radial).of(third)) : both);
      angles.computeIfAbsent(f.angular, angular -> angular.of(cosine));
      int factor = List.copyOf(factors.keySet()).indexOf(key);
      terms.add(f.column, factor, List.copyOf(angles.keySet()).indexOf(f.angular), 1);
    }
    return Ops.bilinear(
        Ops.concat(List.copyOf(factors.values())),
        Ops.concat(List.copyOf(angles.values())),
        sum.width(),
        terms.build());
  }

  private static Node vector(Node edge) {
    return Ops.multiply(Columns.slice(edge, 0, 3), Columns.pick(edge, 3));
  }
}
