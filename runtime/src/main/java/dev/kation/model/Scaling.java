package dev.kation.model;

import dev.kation.graph.Node;
import dev.kation.support.Internal;

/**
 * A feature whose statistics the first training run must measure.
 *
 * @param mean the parameter that receives its mean
 * @param transform the parameter that receives a factor per column or, to whiten, a matrix
 * @param floor when whitening, what is added to each eigenvalue of the correlation matrix
 */
@Internal
public record Scaling(Node input, String mean, String transform, boolean whiten, double floor) {}
