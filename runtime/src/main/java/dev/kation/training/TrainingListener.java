package dev.kation.training;

/** Hears how training goes, on the thread that trains. */
@FunctionalInterface
public interface TrainingListener {
  /** Also called for the epochs that a resumed run had done before. */
  void epochEnded(Epoch epoch);

  /** Something that the user should know, and that is no error. */
  default void notice(String message) {
    System.err.println(message);
  }
}
