package dev.kation.coarse;

import dev.kation.data.Labels;
import dev.kation.neighbors.Bonds;
import dev.kation.structure.Conditions;
import dev.kation.structure.Property;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Maps frame after frame, and looks for molecules anew only when the atoms change. */
final class FrameMapper implements UnaryOperator<Structure> {
  /** What holds for the beads too. An energy or a stress does not: theirs is a free energy. */
  private static final Set<String> KEPT =
      Set.of(Conditions.TEMPERATURE, Structure.TIME, "step", "unwrapped", "weight", "set");

  private final Mapping mapping;
  private final boolean withForces;
  private final Map<String, MoleculeMapping> byFormula = new LinkedHashMap<>();
  private volatile Layout latest;

  /** The beads that a census gives. */
  private record Layout(
      Census census,
      List<MoleculeMapping> kinds,
      List<Species> beads,
      Map<String, Property> columns) {}

  FrameMapper(Mapping mapping, boolean withForces) {
    this.mapping = mapping;
    this.withForces = withForces;
    mapping.kinds().forEach(own -> byFormula.put(own.kind().formula(), own));
  }

  @Override
  public Structure apply(Structure frame) {
    Layout known = latest;
    Layout layout = known != null && known.census.serves(frame) ? known : layOut(frame);
    latest = layout;
    Map<String, Property> columns = new LinkedHashMap<>(layout.columns);
    if (withForces) {
      columns.put(
          "forces", Property.column(3, each(layout, Census.forcesOf(frame), MoleculeMapping::sum)));
    }
    Labels.find(frame, "velocities", true)
        .ifPresent(
            v ->
                columns.put(
                    "velocities", Property.column(3, each(layout, v, MoleculeMapping::encode))));
    Map<String, Property> info = new LinkedHashMap<>(frame.info());
    info.keySet().retainAll(KEPT);
    double[] positions = each(layout, layout.census.whole(frame), MoleculeMapping::encode);
    return new Structure(layout.beads, positions, frame.cell(), columns, info, frame.origin());
  }

  private static double[] each(
      Layout layout, double[] ofAtoms, BiFunction<MoleculeMapping, double[], double[]> toBeads) {
    return IntStream.range(0, layout.kinds.size())
        .mapToObj(
            m ->
                toBeads.apply(
                    layout.kinds.get(m), Rows3.take(ofAtoms, layout.census.members.get(m).atoms())))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  private Layout layOut(Structure frame) {
    Census census = new Census(frame, mapping.kinds().stream().map(MoleculeMapping::kind).toList());
    List<MoleculeMapping> kinds = new ArrayList<>();
    List<Species> beads = new ArrayList<>();
    List<List<Integer>> bonds = new ArrayList<>();
    List<Integer> numbers = new ArrayList<>();
    for (Census.Member member : census.members) {
      MoleculeMapping own = byFormula.get(member.kind().formula());
      if (own == null) {
        throw new KationException(
            "In %s, atom %s is part of a molecule %s, which does not match the mapping of %s; make one from frames that have it."
                .formatted(
                    frame.origin(),
                    member.atoms()[0],
                    member.kind().formula(),
                    mapping.formulas()));
      }
      int first = beads.size();
      kinds.add(own);
      beads.addAll(own.beads());
      for (int bead = 0; bead < own.beads().size(); bead++) {
        bonds.add(own.partners(bead).stream().map(other -> first + other).toList());
        numbers.add(kinds.size());
      }
    }
    Map<String, Property> columns = new LinkedHashMap<>();
    columns.put(
        Structure.MOLECULE,
        new Property(
            Property.Type.INTEGER, 1, numbers.stream().mapToDouble(n -> n).toArray(), List.of()));
    columns.put(Structure.BONDS, Bonds.column(bonds));
    return new Layout(census, kinds, beads, columns);
  }
}
