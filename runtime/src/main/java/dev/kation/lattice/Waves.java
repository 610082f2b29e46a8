package dev.kation.lattice;

/**
 * Takes charges to their structure factors, and fields back to the atoms: exactly, or by a mesh.
 */
interface Waves {
  int atoms();

  /**
   * S(k) = Σ (q + p · ∇) exp(−i k · r) of each wave, as real and imaginary part.
   *
   * @param dipoles three numbers per atom, or null
   */
  double[] structureFactors(double[] q, double[] dipoles);

  /**
   * Adds Re Σ c(k) exp(i k · r) at each atom to {@code values}, and its gradient to {@code
   * gradients}. Either may be null.
   */
  void evaluate(double[] c, double[] values, double[] gradients);
}
