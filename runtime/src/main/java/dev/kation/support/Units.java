package dev.kation.support;

/**
 * Other units, expressed in Kation's own: eV, Å, fs, atomic mass units, elementary charge and
 * kelvin. Values are CODATA 2018.
 */
public final class Units {
  public static final double BOHR = 0.529177210903;
  public static final double NANOMETER = 10;
  public static final double HARTREE = 27.211386245988;
  public static final double KCAL_PER_MOL = 0.043364104241800934;
  public static final double KJ_PER_MOL = KCAL_PER_MOL / 4.184;
  public static final double PICOSECOND = 1e3;
  public static final double NANOSECOND = 1e6;

  /** One gigapascal in eV/Å³. */
  public static final double GIGAPASCAL = 1 / 160.2176634;

  /** Boltzmann's constant in eV/K. */
  public static final double BOLTZMANN = 1.380649e-23 / 1.602176634e-19;

  /** e²/(4πε₀) in eV·Å. */
  public static final double COULOMB = HARTREE * BOHR;

  /** One amu·Å²/fs² in eV. */
  public static final double AMU_ANGSTROM2_PER_FS2 = 1.66053906660e-17 / 1.602176634e-19;

  /** The reduced Planck constant in eV·fs. */
  public static final double HBAR = 6.62607015e-19 / (2 * Math.PI * 1.602176634e-19);

  /** The angular frequency of one cm⁻¹, in rad/fs. */
  public static final double WAVENUMBER = 2 * Math.PI * 2.99792458e-5;

  /** One g/cm³ in amu/Å³. */
  public static final double GRAM_PER_CM3 = 1 / 1.66053906660;

  private Units() {}
}
