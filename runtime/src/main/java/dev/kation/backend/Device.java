package dev.kation.backend;

/** Where a model runs. */
public enum Device {
  CPU,
  /**
   * TensorFlow with XLA, with weights, the optimiser's state and moving atoms kept on the device.
   */
  GPU,
  /** The GPU's path on the CPU, for trying it without one. */
  EMULATED
}
