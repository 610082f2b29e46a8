package dev.kation.network;

import dev.kation.graph.GraphException;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.ModelBuilder;
import dev.kation.model.Per;
import dev.kation.model.Selected;
import dev.kation.structure.Species;
import dev.kation.support.Archive;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A network of its own for each species, as Behler and Parrinello have. The parameters are {@code
 * SYMBOL/layerK.weights} and {@code .bias}, and the recipe is this record as JSON.
 *
 * @param unit multiplies the outputs
 */
public record SpeciesNetworks(String name, List<Network> networks, double unit) implements Block {
  /** A dense layer and what follows it. */
  public record Layer(int width, Activation activation) {}

  /** Reads the first {@code inputs} columns of the feature. Its last layer is its output. */
  public record Network(Species species, int inputs, List<Layer> layers) {
    public Network {
      layers = List.copyOf(layers);
    }

    /** Hidden layers with one activation, and a single linear output. */
    public static Network of(
        Species species, int inputs, List<Integer> hidden, Activation activation) {
      List<Layer> layers = new ArrayList<>();
      hidden.forEach(width -> layers.add(new Layer(width, activation)));
      layers.add(new Layer(1, Activation.IDENTITY));
      return new Network(species, inputs, layers);
    }

    /** Zero on the atoms of other species. */
    Feature<Per.Atom> apply(Feature<Per.Atom> x) {
      Selected own = x.model().atomsOf(List.of(species));
      return x.model()
          .block(
              Block.named(species.symbol()),
              () -> {
                Feature<Per.Selected> y = own.take(x.slice(0, inputs));
                for (int k = 0; k < layers.size(); k++) {
                  y =
                      layers
                          .get(k)
                          .activation
                          .apply(Layers.dense("layer" + k, y, layers.get(k).width));
                }
                return own.place(y);
              });
    }
  }

  public SpeciesNetworks {
    networks = List.copyOf(networks);
  }

  public Feature<Per.Atom> apply(Feature<Per.Atom> x) {
    ModelBuilder model = x.model();
    return model.block(
        this,
        () -> {
          List<Species> own = networks.stream().map(Network::species).toList();
          if (own.size() != model.species().size() || !own.containsAll(model.species())) {
            throw new GraphException(
                "there are networks for %s; give one for each of %s"
                    .formatted(own, model.species()));
          }
          model.recipe(Archive.toJson(this));
          return networks.stream()
              .map(n -> n.apply(x))
              .reduce(Feature::plus)
              .orElseThrow()
              .times(unit);
        });
  }

  @Override
  public String toString() {
    return networks.stream()
        .map(
            n ->
                n.species
                    + " "
                    + n.inputs
                    + n.layers.stream().map(l -> "-" + l.width).collect(Collectors.joining()))
        .collect(Collectors.joining(", "));
  }
}
