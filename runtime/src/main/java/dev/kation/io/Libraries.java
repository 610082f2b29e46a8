package dev.kation.io;

/** Prepares for the HDF5 and SQLite libraries, which load only when such a file is used. */
final class Libraries {
  private Libraries() {}

  /** Both log through SLF4J, which complains of having no logger unless told not to. */
  static void silence() {
    System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.io.jhdf", "off");
  }
}
