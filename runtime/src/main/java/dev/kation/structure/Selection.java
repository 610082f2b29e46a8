package dev.kation.structure;

import java.util.List;

/** Some particles of a structure: atoms, or groups of them by their centres of mass. */
public interface Selection {
  /** How results name it. */
  String label();

  /** The atoms of each of its particles. There may be none. */
  List<int[]> groups(Structure structure);
}
