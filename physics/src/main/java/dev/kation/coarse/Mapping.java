package dev.kation.coarse;

import dev.kation.analysis.Selections;
import dev.kation.data.Dataset;
import dev.kation.neighbors.Molecules;
import dev.kation.structure.Property;
import dev.kation.structure.Selection;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.support.Archive;
import dev.kation.support.KationException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Turns molecules into beads, and back. The first kind's beads are A1, A2, …, the next's B1, …. */
public record Mapping(List<MoleculeMapping> kinds) {
  private static final String FORMAT = "Kation mapping";
  private static final int VERSION = 1;

  public Mapping {
    kinds = List.copyOf(kinds);
  }

  /** Learns so many beads for each formula. Every other kind of molecule becomes one bead. */
  public static Mapping learn(Dataset frames, Map<String, Integer> beads, AutoEncoder encoder) {
    return build(
        frames,
        true,
        beads,
        (samples, count, prefix) -> encoder.learn(samples, count == null ? 1 : count, prefix));
  }

  /**
   * Takes each bead's atoms by formula, counted within the molecule. Other kinds become one bead.
   */
  public static Mapping of(Dataset frames, Map<String, List<List<Integer>>> groups) {
    return build(
        frames,
        false,
        groups,
        (samples, given, prefix) -> {
          List<Integer> all = IntStream.range(0, samples.kind().size()).boxed().toList();
          return MoleculeMapping.fit(
              samples.kind(), samples.moments(), given == null ? List.of(all) : given, prefix);
        });
  }

  private interface Maker<T> {
    MoleculeMapping make(Samples samples, T wish, String prefix);
  }

  private static <T> Mapping build(
      Dataset frames, boolean withForces, Map<String, T> wishes, Maker<T> maker) {
    Map<String, Samples> found = Samples.of(frames, withForces);
    Map<String, T> byFormula = new LinkedHashMap<>();
    wishes.forEach((formula, wish) -> byFormula.put(Molecules.inHillOrder(formula), wish));
    if (!found.keySet().containsAll(byFormula.keySet())) {
      throw new KationException(
          "Cannot map %s, since the molecules of %s are %s; choose among those."
              .formatted(wishes.keySet(), frames.name(), found.keySet()));
    }
    List<MoleculeMapping> kinds = new ArrayList<>();
    found.forEach(
        (formula, samples) -> {
          String prefix = Character.toString('A' + kinds.size() % 26).repeat(1 + kinds.size() / 26);
          kinds.add(maker.make(samples, byFormula.get(formula), prefix));
        });
    return new Mapping(kinds);
  }

  public static Mapping load(Path path) {
    return Archive.read(
        path, FORMAT, VERSION, archive -> archive.json(Archive.MANIFEST, Mapping.class));
  }

  public void save(Path path) {
    new Archive(FORMAT, VERSION, this).write(path);
  }

  /** The species of all beads. */
  public List<Species> species() {
    return kinds.stream().flatMap(kind -> kind.beads().stream()).toList();
  }

  public MoleculeMapping kind(String formula) {
    return kinds.stream()
        .filter(own -> own.kind().formula().equals(Molecules.inHillOrder(formula)))
        .findFirst()
        .orElseThrow(
            () ->
                new KationException(
                    "The mapping has no %s; choose among %s.".formatted(formula, formulas())));
  }

  List<String> formulas() {
    return kinds.stream().map(own -> own.kind().formula()).toList();
  }

  /** For analyses of beads: the centres of mass of what were molecules of this formula. */
  public Selection molecules(String formula) {
    return Selections.renamed(
        Selections.molecules(Molecules.formula(kind(formula).beads())), formula);
  }

  /** The frames as beads with their summed forces, mapped as they are read. */
  public Dataset map(Dataset frames) {
    return mapped(frames, true);
  }

  /** The same without forces, for analysis or as the start of dynamics. */
  public Dataset mapPositions(Dataset frames) {
    return mapped(frames, false);
  }

  private Dataset mapped(Dataset frames, boolean withForces) {
    Dataset beads = frames.map(new FrameMapper(this, withForces));
    beads.first(); // so that a mistake shows here, and not where the frames are used
    return beads;
  }

  /**
   * Each molecule's atoms at their average places. Atoms that rotate freely fall onto their axis.
   */
  public Structure reconstruct(Structure beads) {
    Molecules molecules = new Molecules(beads);
    double[] whole = molecules.whole(beads.positions(), beads.cell());
    List<Species> atoms = new ArrayList<>();
    DoubleStream.Builder positions = DoubleStream.builder();
    DoubleStream.Builder numbers = DoubleStream.builder();
    for (int m = 0; m < molecules.count(); m++) {
      int[] members = molecules.atoms(m);
      List<String> symbols =
          Arrays.stream(members).mapToObj(bead -> beads.species().get(bead).symbol()).toList();
      MoleculeMapping kind =
          kinds.stream()
              .filter(own -> own.beads().stream().map(Species::symbol).toList().equals(symbols))
              .findFirst()
              .orElseThrow(
                  () ->
                      new KationException(
                          "In %s, the molecule %s does not match the mapping; give beads that it made."
                              .formatted(beads.origin(), symbols)));
      atoms.addAll(kind.kind().atoms());
      Arrays.stream(kind.decode(Rows3.take(whole, members))).forEach(positions);
      for (int atom = 0; atom < kind.kind().size(); atom++) {
        numbers.add(m + 1);
      }
    }
    return new Structure(atoms, positions.build().toArray(), beads.cell())
        .withColumn(
            Structure.MOLECULE,
            new Property(Property.Type.INTEGER, 1, numbers.build().toArray(), List.of()));
  }

  @Override
  public String toString() {
    return kinds.stream().map(MoleculeMapping::toString).collect(Collectors.joining("\n"));
  }
}
