package dev.kation.model;

import dev.kation.graph.Node;
import dev.kation.structure.Species;
import java.util.List;
import java.util.Map;

/**
 * All of a model that training leaves alone.
 *
 * @param terms energies per atom, with one column for all members of an ensemble or one for each
 * @param handles the names of the blocks that built it; a loaded model has none
 */
record Definition(
    List<Species> species,
    Map<String, Node> terms,
    Map<String, Node> outputs,
    int members,
    List<BlockInfo> blocks,
    Map<Block, String> handles) {}
