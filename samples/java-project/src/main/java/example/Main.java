package example;

import dev.kation.data.Dataset;
import dev.kation.descriptors.SpeciesEmbedding;
import dev.kation.descriptors.SphericalBessel;
import dev.kation.dynamics.Protocol;
import dev.kation.dynamics.Recorder;
import dev.kation.dynamics.Simulation;
import dev.kation.dynamics.Thermostat;
import dev.kation.model.Calculator;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.model.Potential;
import dev.kation.network.Mlp;
import dev.kation.network.Whiten;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import dev.kation.terms.Zbl;
import dev.kation.training.Errors;
import dev.kation.training.LossFunction;
import dev.kation.training.LossTerm;
import dev.kation.training.Stage;
import dev.kation.training.Trainer;
import dev.kation.training.TrainingOptions;
import java.nio.file.Path;
import java.util.List;

/** Trains a small potential for ethylammonium nitrate, and runs it. Units are Å, fs, eV and K. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Dataset frames = Dataset.open(Path.of("../data/ean.extxyz"));
    Dataset.Split data = frames.split(0.1, 1);

    LossTerm loss = LossTerm.forces(LossFunction.logCosh(0.1), 1);
    Stage stage = new Stage("forces").withEpochs(15).withLoss(List.of(loss));
    Potential trained =
        Trainer.train(model(frames.species()), data, List.of(stage), TrainingOptions.defaults());
    trained.save(Path.of("out/model.kation"));

    try (Calculator calculator = trained.calculator()) {
      System.out.println(Errors.measure(calculator, data.validation()));

      Structure start = data.first();
      Protocol protocol = new Protocol(0.5, new Thermostat.Langevin(300, 1000));
      Simulation simulation = new Simulation(start, calculator.forceField(start), protocol);
      new Recorder(Path.of("out")).record(simulation, 500, List.of());
      System.out.printf("Final temperature: %.0f K%n", simulation.state().temperature());
    }
  }

  private static Potential model(List<Species> species) {
    ModelBuilder model = new ModelBuilder(species);
    Neighbors near = model.neighbors(3.5);
    Feature<Per.Atom> descriptors =
        new Whiten("whiten", Whiten.DEFAULT_FLOOR).apply(new SphericalBessel(3).apply(near));
    Feature<Per.Atom> embedding = new SpeciesEmbedding("embedding", 2).apply(model);
    model.energy("short", Mlp.of(32, 16).apply(Feature.concat(List.of(descriptors, embedding))));
    model.energy("core", new Zbl(Zbl.DEFAULT_RANGE, false).apply(near));
    return model.build();
  }
}
