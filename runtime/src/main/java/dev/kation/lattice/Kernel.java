package dev.kation.lattice;

import dev.kation.support.Internal;

/**
 * A symmetric matrix Φ between one structure's atoms, in 1/Å, with its derivatives by the geometry.
 * A change of geometry has nine numbers per atom: its displacement and, on the first atom only, the
 * strain in Voigt order, whose shears count both of their components. Each method adds to its last
 * argument.
 */
@Internal
public interface Kernel {
  int GEOMETRY = 9;

  /** Φ q. */
  void potential(double[] q, double[] out);

  /** The gradient of aᵀ Φ b by the geometry. */
  void gradient(double[] a, double[] b, double[] out);

  /** The change of Φ q along a change of geometry. */
  void change(double[] geometry, double[] q, double[] out);

  /** The gradient by the geometry of the change of aᵀ Φ b along a change of geometry. */
  void curvature(double[] geometry, double[] a, double[] b, double[] out);
}
