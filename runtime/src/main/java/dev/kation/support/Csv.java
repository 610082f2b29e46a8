package dev.kation.support;

/** Fields of comma-separated files (RFC 4180). */
@Internal
public final class Csv {
  private Csv() {}

  /** Text that stays one field, and that a spreadsheet does not take for a formula. */
  public static String text(String value) {
    String inert = value.matches("(?s)\\s*[=+\\-@].*") ? "'" + value : value;
    return inert.matches("(?s).*[\",;\\t\\r\\n].*")
        ? '"' + inert.replace("\"", "\"\"") + '"'
        : inert;
  }
}
