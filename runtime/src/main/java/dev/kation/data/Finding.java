package dev.kation.data;

/** Something about one frame that deserves a look before training. */
public record Finding(Kind kind, int frame, String detail) {
  /** What was found. */
  public enum Kind {
    BAD_LABEL,
    DUPLICATE,
    ENERGY_OUTLIER,
    FORCE_OUTLIER,
    CLOSE_CONTACT
  }
}
