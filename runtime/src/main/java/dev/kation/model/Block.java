package dev.kation.model;

/**
 * A named part of a model. The object is its handle: applying it twice shares its weights, and a
 * training stage freezes it by that handle. Its {@code toString} should give its settings.
 */
public interface Block {
  /** Labels it in reports and saved models; a number is added if the name is taken. */
  String name();

  /** A handle for a block written as a plain function. */
  static Block named(String name) {
    return new Block() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public String toString() {
        return "";
      }
    };
  }
}
