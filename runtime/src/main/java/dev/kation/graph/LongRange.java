package dev.kation.graph;

import dev.kation.lattice.Kernel;
import dev.kation.lattice.Splitting;
import dev.kation.support.Internal;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The primitives that couple all of a frame's atoms, through the smooth part Φ of the Coulomb
 * interaction in volts per charge. They give forces, stress and Hessians, and train through the
 * first two.
 */
@Internal
public final class LongRange {
  private LongRange() {}

  /** Stands for the positions and the strain, as {@link Kernel} lays them out. It has no value. */
  public static Node geometry() {
    return new Node(Op.GEOMETRY, Domain.ATOM, Kernel.GEOMETRY, null);
  }

  /** Φ q. */
  public static Node potential(Node q, Splitting splitting) {
    return of(Op.POTENTIAL, List.of(geometry(), Ops.broadcast(q, Domain.ATOM)), splitting);
  }

  /**
   * The q with (Φ + S + D) q + μ = b that sums to each frame's total.
   *
   * @param near S, as a value per edge that is the same in both directions
   */
  public static Node solve(Node near, Node diagonal, Node b, Node total, Splitting splitting) {
    Node d = Ops.broadcast(diagonal, Domain.ATOM);
    return of(
        Op.SOLVE, List.of(geometry(), near, d, Ops.broadcast(b, Domain.ATOM), total), splitting);
  }

  static Node of(Op op, List<Node> in, Splitting splitting) {
    List<Domain> domains =
        op == Op.SOLVE
            ? List.of(Domain.edges(splitting.cutoff()), Domain.ATOM, Domain.ATOM, Domain.FRAME)
            : Collections.nCopies(
                op == Op.POTENTIAL ? 1 : op == Op.POTENTIAL_CURVATURE ? 3 : 2, Domain.ATOM);
    List<Node> operands = in.subList(1, in.size());
    boolean isDirected = op == Op.POTENTIAL_CHANGE || op == Op.POTENTIAL_CURVATURE;
    List<Node> single = isDirected ? in.subList(2, in.size()) : operands;
    if (!operands.stream().map(Node::domain).toList().equals(domains)
        || single.stream().anyMatch(x -> x.width() != 1)) {
      throw new GraphException("charges and their parameters must each be one number per atom");
    }
    int width = op == Op.POTENTIAL_GRADIENT || op == Op.POTENTIAL_CURVATURE ? Kernel.GEOMETRY : 1;
    return new Node(op, Domain.ATOM, width, splitting, in.toArray(Node[]::new));
  }

  /** What the cotangent g of y contributes to that of its k-th input. */
  static Node rule(Node y, int k, Node g) {
    if (y.op() == Op.POTENTIAL_CURVATURE) {
      throw new GraphException("long-range terms have no third derivatives by the positions");
    }
    return switch (y.op()) {
      case POTENTIAL ->
          k == 0 ? like(y, Op.POTENTIAL_GRADIENT, g, y.input(1)) : like(y, Op.POTENTIAL, g);
      case POTENTIAL_GRADIENT ->
          k == 0
              ? like(y, Op.POTENTIAL_CURVATURE, g, y.input(1), y.input(2))
              : like(y, Op.POTENTIAL_CHANGE, g, y.input(3 - k));
      case POTENTIAL_CHANGE ->
          k == 0
              ? like(y, Op.POTENTIAL_CURVATURE, y.input(1), g, y.input(2))
              : k == 1
                  ? like(y, Op.POTENTIAL_GRADIENT, g, y.input(2))
                  : like(y, Op.POTENTIAL_CHANGE, y.input(1), g);
      default -> implicitRule(y, k, g);
    };
  }

  /** One more solve gives λ, and then the matrix's cotangent is −λ qᵀ. */
  private static Node implicitRule(Node q, int k, Node g) {
    Node neutral = Ops.filled(Domain.FRAME, 1, 0);
    Node lambda = like(q, Op.SOLVE, q.input(1), q.input(2), g, neutral);
    Node minus = Ops.scale(lambda, -1);
    Domain edges = q.input(1).domain();
    return switch (k) {
      case 0 -> like(q, Op.POTENTIAL_GRADIENT, minus, q);
      case 1 ->
          Ops.multiply(
              Ops.gather(minus, Index.of(edges, Index.Target.CENTER)),
              Ops.gather(q, Index.of(edges, Index.Target.NEIGHBOR)));
      case 2 -> Ops.multiply(minus, q);
      case 3 -> lambda;
      default -> throw new GraphException("the total charge must be given, and not be computed");
    };
  }

  private static Node like(Node y, Op op, Node... operands) {
    return of(
        op, Stream.concat(Stream.of(y.input(0)), Stream.of(operands)).toList(), y.splitting());
  }
}
