package dev.kation.learning;

import dev.kation.building.Sampling;
import dev.kation.dynamics.Protocol;
import dev.kation.dynamics.Simulation;
import dev.kation.dynamics.UnstableDynamicsException;
import dev.kation.model.Calculator;
import dev.kation.neighbors.Edges;
import dev.kation.neighbors.NeighborList;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;

/**
 * Dynamics that looks for frames on which a committee disagrees. Where it disagrees wildly, the
 * frames mean nothing, so the run starts again.
 *
 * @param steps in all
 * @param interval steps between candidates
 * @param hopeless that disagreement, in eV/Å
 */
public record Exploration(Protocol protocol, long steps, long interval, double hopeless) {
  /** In Å: the surroundings by which candidates are told apart. */
  private static final double RANGE = 4;

  private static final int BINS = 16;

  /** So many of the most doubtful frames compete for each place. */
  private static final int SHORTLIST = 3;

  /** A frame, its most doubtful atom, and the spread of that one's force. */
  record Candidate(Structure frame, int atom, double doubt) {}

  public Exploration {
    if (interval < 1 || steps < interval || !(hopeless > 0)) {
      throw new KationException(
          "An exploration needs a positive interval, at least that many steps, and a positive limit of disagreement.");
    }
  }

  List<Candidate> run(Calculator committee, List<Structure> starts, long seed) {
    Random random = new Random(seed);
    List<Candidate> found = new ArrayList<>();
    Simulation simulation = null;
    Structure start = null;
    for (long done = 0; done + interval <= steps; done += interval) {
      if (simulation == null) {
        start = starts.get(random.nextInt(starts.size()));
        simulation =
            new Simulation(
                start, committee.forceField(start), protocol.withSeed(random.nextLong()));
      }
      try {
        if (!simulation.runTo(simulation.state().step() + interval, List.of())) {
          throw new KationException("The exploration was interrupted; run it again to go on.");
        }
        Candidate next =
            judge(
                committee,
                Sampling.unlabelled(start, simulation.state().positions())
                    .withCell(simulation.state().cell()));
        // A first look counts however doubtful it is, or a poor committee would find nothing.
        if (next.doubt < hopeless || simulation.state().step() == interval) {
          found.add(next);
        }
        simulation = next.doubt < hopeless ? simulation : null;
      } catch (UnstableDynamicsException e) {
        simulation = null;
      }
    }
    return found;
  }

  private static Candidate judge(Calculator committee, Structure frame) {
    double[] spread = committee.predict(frame).spread().orElseThrow().forces();
    return IntStream.range(0, frame.size())
        .mapToObj(atom -> new Candidate(frame, atom, Vectors.length(spread, 3 * atom)))
        .max(Comparator.comparingDouble(Candidate::doubt))
        .orElseThrow();
  }

  /** The most doubtful, and then from a shortlist whichever is least like those chosen. */
  static List<Candidate> diverse(List<Candidate> candidates, int count, List<Species> species) {
    List<Candidate> shortlist =
        candidates.stream()
            .sorted(Comparator.comparingDouble(c -> -c.doubt))
            .limit((long) SHORTLIST * count)
            .toList();
    List<double[]> prints = shortlist.stream().map(c -> fingerprint(c, species)).toList();
    double[] gaps = new double[shortlist.size()];
    Arrays.fill(gaps, Double.MAX_VALUE);
    List<Candidate> chosen = new ArrayList<>();
    while (chosen.size() < Math.min(count, shortlist.size())) {
      int next =
          IntStream.range(0, gaps.length).reduce((a, b) -> gaps[b] > gaps[a] ? b : a).orElseThrow();
      chosen.add(shortlist.get(next));
      Arrays.setAll(
          gaps,
          n ->
              n == next
                  ? -1
                  : Math.min(gaps[n], MathArrays.distance(prints.get(n), prints.get(next))));
    }
    return chosen;
  }

  /**
   * Smeared distances from the doubtful atom, by pair of species, with the near ones counting most.
   */
  private static double[] fingerprint(Candidate candidate, List<Species> species) {
    Edges edges = new Edges();
    new NeighborList(candidate.frame, RANGE, 0)
        .collect(candidate.atom, candidate.atom + 1, RANGE, 0, edges);
    double[] print = new double[species.size() * species.size() * BINS];
    List<Species> atoms = candidate.frame.species();
    for (int e = 0; e < edges.count(); e++) {
      int pair =
          species.indexOf(atoms.get(candidate.atom)) * species.size()
              + species.indexOf(atoms.get(edges.neighbors()[e]));
      double r = edges.length(e);
      for (int bin = 0; bin < BINS; bin++) {
        print[pair * BINS + bin] += Math.exp(-Math.pow(r * BINS / RANGE - bin, 2)) / (r * r);
      }
    }
    return print;
  }
}
