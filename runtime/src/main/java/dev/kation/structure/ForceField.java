package dev.kation.structure;

/**
 * Energy and forces of one set of particles as they move. It may keep neighbour lists between
 * calls, so it belongs to one thread, but its results depend on the arguments alone.
 */
public interface ForceField {
  /**
   * Returns the potential energy in eV.
   *
   * @param positions in Å; need not lie in the cell
   * @param forces receives the forces in eV/Å
   * @param virial receives −∂E/∂ε in eV as nine numbers, or is null when it is not needed
   */
  double evaluate(double[] positions, Cell cell, double[] forces, double[] virial);
}
