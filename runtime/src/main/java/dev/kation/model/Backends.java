package dev.kation.model;

import dev.kation.backend.Backend;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Executable;
import dev.kation.backend.SplitExecutable;
import dev.kation.backend.simd.SimdExecutable;
import dev.kation.backend.simd.kernels.Kernels;
import dev.kation.backend.tensorflow.TensorFlowExecutable;
import dev.kation.graph.AngularSum;
import dev.kation.graph.Node;
import dev.kation.graph.Op;
import dev.kation.graph.Simplifier;
import dev.kation.graph.Unary;
import dev.kation.support.KationException;
import java.util.List;

/** Hands a graph to a back end. TensorFlow is loaded only if it is the one. */
public final class Backends {
  private Backends() {}

  public static Executable compile(List<Node> outputs, ComputeOptions options) {
    List<Node> plain = fusesAngularSums(options) ? outputs : AngularSum.expand(outputs);
    List<Node> simplified = Simplifier.simplify(Simplifier.transform(plain, Backends::unguarded));
    if (options.backend() != Backend.TENSORFLOW) {
      return new SimdExecutable(simplified, options);
    }
    try {
      return new SplitExecutable(simplified, part -> new TensorFlowExecutable(part, options));
    } catch (LinkageError e) {
      throw new KationException(
          "TensorFlow cannot be loaded on this machine (" + e + "); use the SIMD back end.", e);
    }
  }

  static boolean fusesAngularSums(ComputeOptions options) {
    return options.backend() != Backend.TENSORFLOW && Kernels.hasVectors();
  }

  /** No more derivatives will be taken. */
  private static Node unguarded(Node node) {
    return node.op() == Op.UNARY && node.function() == Unary.STOP_GRADIENT ? node.input(0) : node;
  }
}
