package dev.kation.structure;

import dev.kation.support.Internal;
import java.util.List;
import java.util.Locale;

/** The keys of a frame that models read. Unlike labels, they outlast a change of its geometry. */
@Internal
public final class Conditions {
  /** In K. */
  public static final String TEMPERATURE = "temperature";

  /** A uniform electric field, in V/Å. */
  public static final String FIELD = "field";

  /** The same as eMLP writes it, in atomic units. */
  public static final String ATOMIC_FIELD = "efield";

  /** Those that a supercell shares with its cell. */
  public static final List<String> INTENSIVE = List.of(TEMPERATURE, FIELD, ATOMIC_FIELD);

  /** In lower case; files may use any. */
  public static final List<String> TOTAL_CHARGE_NAMES =
      List.of("total_charge", "charge", "ref_total_charge");

  private Conditions() {}

  static boolean isTotalCharge(String key) {
    return TOTAL_CHARGE_NAMES.contains(key.toLowerCase(Locale.ROOT));
  }
}
