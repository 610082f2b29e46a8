package dev.kation.model;

import java.util.List;

/**
 * How a block appears in summaries and diagrams.
 *
 * @param name with those of enclosing blocks before it, as in {@code layer/mlp}
 * @param inputs the names of the blocks whose results it reads
 * @param domain what its result has one row for
 * @param parameters the number of its trainable weights
 * @param feeds the energy terms and outputs that read its result directly
 */
public record BlockInfo(
    String name,
    String settings,
    List<String> inputs,
    String domain,
    int width,
    int parameters,
    List<String> feeds) {}
