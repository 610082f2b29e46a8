package dev.kation.analysis;

import dev.kation.neighbors.Edges;
import dev.kation.neighbors.NeighborList;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * The density of one species around another, relative to its mean density N/V. All periodic images
 * count, so the range may exceed the cell, and a cell gives the same as its supercell. For a frame
 * without a volume, V is that of the sphere that the range spans.
 *
 * @param radii the bins' centres in Å
 * @param values g(r)
 * @param coordination the mean number of neighbours up to each bin's outer edge
 */
public record RadialDistribution(
    Species centre, Species neighbor, double[] radii, double[] values, double[] coordination) {
  public static final double DEFAULT_RANGE = 6;
  public static final int DEFAULT_BINS = 120;

  /** Averages over the frames, which are read one at a time. The range is in Å. */
  public static RadialDistribution of(
      Iterable<Structure> frames, Species centre, Species neighbor, double range, int bins) {
    if (!(range > 0 && Double.isFinite(range)) || bins < 1 || bins > 1_000_000) {
      throw new KationException(
          "A radial distribution needs a positive range and 1 to a million bins, not %s Å and %s."
              .formatted(range, bins));
    }
    double width = range / bins;
    long[] pairs = new long[bins];
    double centres = 0;
    double idealPairsPerVolume = 0;
    for (Structure frame : frames) {
      countPairs(frame, centre, neighbor, width, pairs);
      double volume = frame.cell().volume() > 0 ? frame.cell().volume() : sphere(range);
      double count = Collections.frequency(frame.species(), centre);
      centres += count;
      idealPairsPerVolume += count * Collections.frequency(frame.species(), neighbor) / volume;
    }
    if (idealPairsPerVolume == 0) {
      throw new KationException(
          "No frame holds both %s and %s; choose species that are present."
              .formatted(centre, neighbor));
    }
    double[] radii = new double[bins];
    double[] values = new double[bins];
    double[] coordination = new double[bins];
    long within = 0;
    for (int bin = 0; bin < bins; bin++) {
      double shell = sphere((bin + 1) * width) - sphere(bin * width);
      within += pairs[bin];
      radii[bin] = (bin + 0.5) * width;
      values[bin] = pairs[bin] / (idealPairsPerVolume * shell);
      coordination[bin] = within / centres;
    }
    return new RadialDistribution(centre, neighbor, radii, values, coordination);
  }

  /** Searches among the two species alone, which are often a small part of the frame. */
  private static void countPairs(
      Structure frame, Species centre, Species neighbor, double width, long[] pairs) {
    List<Species> species =
        frame.species().stream().filter(s -> s.equals(centre) || s.equals(neighbor)).toList();
    double[] positions = frame.positions();
    int kept = 0;
    for (int atom = 0; kept < species.size(); atom++) {
      if (frame.species().get(atom).equals(species.get(kept))) {
        System.arraycopy(positions, 3 * atom, positions, 3 * kept++, 3);
      }
    }
    Structure part = new Structure(species, Arrays.copyOf(positions, 3 * kept), frame.cell());
    Edges edges = NeighborList.edges(part.withOrigin(frame.origin()), width * pairs.length);
    for (int edge = 0; edge < edges.count(); edge++) {
      if (species.get(edges.centers()[edge]).equals(centre)
          && species.get(edges.neighbors()[edge]).equals(neighbor)) {
        pairs[Math.min(pairs.length - 1, (int) (edges.length(edge) / width))]++;
      }
    }
  }

  private static double sphere(double radius) {
    return 4 * Math.PI / 3 * radius * radius * radius;
  }

  @Override
  public String toString() {
    return "Radial distribution of " + neighbor + " around " + centre;
  }
}
