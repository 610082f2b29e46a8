package dev.kation.graph;

import dev.kation.support.KationException;

/** Values that do not fit together. The model builder adds the name of the block. */
public final class GraphException extends KationException {
  private static final long serialVersionUID = 1L;

  public GraphException(String message) {
    super(message);
  }
}
