package dev.kation.interop;

import com.sun.jna.Pointer;
import dev.kation.backend.ComputeOptions;
import dev.kation.model.Locality;
import dev.kation.model.Potential;
import dev.kation.structure.Species;
import dev.kation.support.FileErrors;
import dev.kation.support.KationException;
import dev.kation.support.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Runs a LAMMPS input with a model as one of its forces. */
public final class LammpsRun {
  /** In Å. */
  private static final double SKIN = 1;

  /** The model joins before the first of these. */
  private static final Set<String> RUNNING = Set.of("run", "minimize", "rerun", "label");

  private static final Set<String> UNSETTLING = Set.of("neighbor", "comm_modify", "clear");

  private final Path input;
  private final List<String> setUp;
  private final List<String> rest;

  /** Takes the input's name and its text. */
  public LammpsRun(Path input, String text) {
    this.input = input;
    List<String> lines = text.replaceAll("&[ \\t]*\\R", " ").lines().toList();
    int first =
        IntStream.range(0, lines.size())
            .filter(n -> RUNNING.contains(words(lines.get(n)).get(0)))
            .findFirst()
            .orElseThrow(
                () ->
                    new KationException(
                        input + " has no run or minimize; put one into this file itself."));
    setUp = lines.subList(0, first);
    rest = lines.subList(first, lines.size());
  }

  private static List<String> words(String line) {
    return List.of(line.strip().split("\\s+", -1));
  }

  /**
   * Runs it on every rank.
   *
   * @param types the species of LAMMPS's atom types; if there are none, their masses tell
   * @param arguments for LAMMPS, such as {@code -var}
   */
  public void run(
      Potential model, ComputeOptions options, List<Species> types, List<String> arguments) {
    Lammps lammps = new Lammps(arguments);
    try {
      lammps.execute("commands_string", String.join("\n", setUp) + "\n");
      attach(lammps, model, options, types);
      // From a file, so that a loop can jump back in it.
      Path file = Files.createTempFile("kation", ".lammps");
      file.toFile().deleteOnExit();
      Files.write(file, rest);
      lammps.execute("file", file.toString());
      lammps.close();
    } catch (IOException e) {
      throw FileErrors.cannotWrite(Path.of(System.getProperty("java.io.tmpdir")), e);
    }
  }

  private void attach(Lammps lammps, Potential model, ComputeOptions options, List<Species> types) {
    String units = lammps.pointer("extract_global", "units").getString(0);
    if (!List.of("metal", "real").contains(units)) {
      throw new KationException("%s has units %s; use metal or real.".formatted(input, units));
    }
    Optional<List<String>> fix =
        setUp.stream()
            .map(LammpsRun::words)
            .filter(w -> w.size() > 3 && w.subList(0, 2).equals(List.of("fix", LammpsTerm.FIX)))
            .reduce((a, b) -> b);
    if (fix.isEmpty()) {
      lammps.execute("command", "fix kation all external pf/callback 1 1");
    } else if (!String.join(" ", fix.get()).contains(" external pf/callback ")) {
      throw new KationException(
          "In "
              + input
              + ", the fix named kation is of another style; write: fix kation GROUP external pf/callback 1 1");
    }
    lammps.execute("command", "fix_modify kation energy yes virial yes");
    if (lammps.setting("world_size") > 1) {
      shareOut(lammps, Locality.reach(model));
    }
    LammpsTerm term =
        new LammpsTerm(
            lammps,
            model,
            options,
            speciesOfType(lammps, model, types),
            lammps.groupBit(fix.map(w -> w.get(2)).orElse("all")),
            units.equals("real") ? Units.KCAL_PER_MOL : 1);
    lammps.setCallback(LammpsTerm.FIX, term);
  }

  private void shareOut(Lammps lammps, double reach) {
    if (Double.isInfinite(reach)) {
      throw new KationException(
          "The model has terms that need the whole system, such as electrostatics or bonds; run it on one rank, with threads.");
    }
    rest.stream()
        .map(line -> words(line).get(0))
        .filter(UNSETTLING::contains)
        .findFirst()
        .ifPresent(
            command -> {
              throw new KationException(
                  "In %s, '%s' after the first run would change the ghosts that the model needs; move it up."
                      .formatted(input, command));
            });
    lammps.mpi("comm_world");
    lammps.execute(
        "commands_string",
        "neighbor %s bin\nneigh_modify delay 0 every 1 check yes\ncomm_modify cutoff %s\n"
            .formatted(SKIN, reach + SKIN));
  }

  private IntFunction<Species> speciesOfType(Lammps lammps, Potential model, List<Species> given) {
    Pointer masses = lammps.pointer("extract_atom", "mass");
    List<Optional<Species>> byMass =
        IntStream.rangeClosed(1, lammps.setting("ntypes"))
            .mapToObj(type -> masses == null ? Double.NaN : masses.getDouble(8L * type))
            .map(mass -> model.species().stream().filter(s -> hasMass(s, mass)).findFirst())
            .toList();
    // Isotopes and repartitioned masses fit no species, and so contradict nothing.
    if (byMass.stream().allMatch(Optional::isPresent)) {
      for (int n = 0; n < Math.min(given.size(), byMass.size()); n++) {
        if (!hasMass(given.get(n), masses.getDouble(8L * (n + 1)))) {
          throw new KationException(
              "In %s, the masses are those of %s, but --species says %s; correct one, or leave the option out."
                  .formatted(input, byMass.stream().map(Optional::orElseThrow).toList(), given));
        }
      }
    }
    return type ->
        (given.isEmpty() ? byMass.get(type - 1) : given.stream().skip(type - 1L).findFirst())
            .orElseThrow(
                () ->
                    new KationException(
                        "In %s, atom type %s is none of %s by its mass; list the types in order with --species."
                            .formatted(input, type, model.species())));
  }

  private static boolean hasMass(Species species, double mass) {
    return Math.abs(species.mass() - mass) < 0.02;
  }
}
