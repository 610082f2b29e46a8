package dev.kation.backend;

/** The arithmetic of networks. Positions and sums over atoms are float64 in either case. */
public enum Precision {
  F32,
  F64
}
