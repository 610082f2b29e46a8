package dev.kation.support;

/**
 * A mistake that the user can mend. The message names the place and the remedy, and the command
 * line prints it without a stack trace.
 */
public class KationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public KationException(String message) {
    super(message);
  }

  public KationException(String message, Throwable cause) {
    super(message, cause);
  }
}
