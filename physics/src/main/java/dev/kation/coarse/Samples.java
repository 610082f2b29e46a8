package dev.kation.coarse;

import dev.kation.data.Dataset;
import dev.kation.structure.Structure;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.ejml.simple.SimpleMatrix;

/**
 * Single molecules of one kind, cut from frames.
 *
 * @param positions about each one's centre of mass, as atoms by three
 * @param forces empty unless they were asked for
 */
record Samples(Template kind, List<SimpleMatrix> positions, List<SimpleMatrix> forces) {
  private static final int MOST_FRAMES = 2000;
  private static final int MOST_MOLECULES = 20_000;

  /** By formula, from evenly chosen frames. */
  static Map<String, Samples> of(Dataset frames, boolean withForces) {
    Map<String, Samples> all = new LinkedHashMap<>();
    Census census = new Census(frames.first(), List.of());
    int count =
        Math.max(1, Math.min(MOST_FRAMES, MOST_MOLECULES / Math.max(1, census.members.size())));
    for (Structure frame : frames.thinned(count)) {
      census = census.serves(frame) ? census : new Census(frame, census.kinds.values());
      double[] whole = census.whole(frame);
      double[] forces = withForces ? Census.forcesOf(frame) : null;
      for (Census.Member member : census.members) {
        Template kind = member.kind();
        Samples own =
            all.computeIfAbsent(
                kind.formula(), formula -> new Samples(kind, new ArrayList<>(), new ArrayList<>()));
        own.positions.add(
            new SimpleMatrix(
                kind.size(),
                3,
                true,
                Rows3.centred(Rows3.take(whole, member.atoms()), kind.masses())));
        if (withForces) {
          own.forces.add(
              new SimpleMatrix(kind.size(), 3, true, Rows3.take(forces, member.atoms())));
        }
      }
    }
    return all;
  }

  /** The mean of x xᵀ, from which any linear map's reconstruction error follows. */
  SimpleMatrix moments() {
    return positions.stream()
        .map(x -> x.mult(x.transpose()))
        .reduce(SimpleMatrix::plus)
        .orElseThrow()
        .divide(positions.size());
  }
}
