package dev.kation.analysis;

import dev.kation.support.KationException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What an analysis found: curves to plot and numbers to quote. The first of each is the main one.
 *
 * @param notes reasons for doubt
 */
public record Analysis(List<Curve> curves, List<Estimate> estimates, List<String> notes) {
  Analysis(List<Curve> curves, List<Estimate> estimates) {
    this(curves, estimates, List.of());
  }

  public Curve curve() {
    return curves.get(0);
  }

  public Estimate estimate() {
    return estimates.get(0);
  }

  /** The first estimate with this text in its name. */
  public Estimate estimate(String text) {
    return estimates.stream()
        .filter(estimate -> estimate.name().contains(text))
        .findFirst()
        .orElseThrow(
            () ->
                new KationException(
                    "There is no estimate of '%s'; choose among %s."
                        .formatted(text, estimates.stream().map(Estimate::name).toList())));
  }

  /** Both together. Curves with the same title share a plot. */
  public Analysis plus(Analysis other) {
    return new Analysis(
        Stream.concat(curves.stream(), other.curves.stream()).toList(),
        Stream.concat(estimates.stream(), other.estimates.stream()).toList(),
        Stream.concat(notes.stream(), other.notes.stream()).distinct().toList());
  }

  @Override
  public String toString() {
    return Stream.concat(estimates.stream().map(Estimate::toString), notes.stream())
        .collect(Collectors.joining("\n"));
  }
}
