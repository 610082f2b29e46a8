package dev.kation.descriptors.embeddings;

import dev.kation.descriptors.AngularBasis;
import dev.kation.descriptors.e3.Equivariant;
import dev.kation.descriptors.e3.Irrep;
import dev.kation.graph.Unary;
import dev.kation.model.Feature;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import dev.kation.model.Triplets;
import dev.kation.network.Layers;
import dev.kation.structure.Species;
import java.util.ArrayList;
import java.util.List;

/** CRATE's equations, and what one layer hands to the next. */
final class CratePass {
  private final Crate crate;
  private final Neighbors near;
  private final Feature<Per.Atom> species;
  private final Feature<Per.Edge> fade;
  private final Feature<Per.Edge> radial;

  private Equivariant<Per.Atom> density = Equivariant.zero();
  private Equivariant<Per.Atom> tensors = Equivariant.zero();

  // Each is null until a layer needs it.
  private Neighbors nearer;
  private Feature<Per.Edge> angularRadial;
  private Feature<Per.Edge> edgeFeatures;
  private Feature<Per.Atom> potentials;

  CratePass(Crate crate, Neighbors near) {
    this.crate = crate;
    this.near = near;
    species = crate.encoding().of("species", near.model());
    fade = crate.envelope().of("switch", near);
    radial = crate.basis().of("radial", near.distance(), near.cutoff()).times(fade);
  }

  Embedding<Per.Atom> run() {
    List<Feature<Per.Atom>> all = new ArrayList<>();
    Feature<Per.Atom> x = Layers.linear("start", species, crate.width());
    for (int k = 0; k < crate.layers().size(); k++) {
      Feature<Per.Atom> mixed =
          Layers.network(
              "mix" + k, resources(k, x), crate.hidden(), crate.width(), crate.activation());
      Feature<Per.Global> gate = near.model().parameter("gate" + k, new double[crate.width()]);
      x = x.times(gate.map(Unary.SIGMOID)).plus(crate.activation().apply(mixed)); // A6
      all.add(x);
    }
    return new Embedding<>(all, tensors);
  }

  /** A5. Edges that keep features gather the same resources, before the sums. */
  private Feature<Per.Atom> resources(int k, Feature<Per.Atom> x) {
    Crate.Layer layer = crate.layers().get(k);
    boolean withEdges = layer.exchange() == Crate.Exchange.EDGES;
    Feature<Per.Atom> projected = Layers.dense("project" + k, x, crate.retained() + crate.sent());
    Feature<Per.Atom> retained = projected.slice(0, crate.retained());
    Feature<Per.Edge> s =
        heard(k, layer.exchange(), projected.slice(crate.retained(), projected.width()));
    Feature<Per.Edge> pairs = radial.outer(s);
    List<Feature<Per.Atom>> found = new ArrayList<>(List.of(retained));
    List<Feature<Per.Edge>> onEdges = new ArrayList<>();
    if (layer.resources().contains(Crate.Resource.RADIAL)) {
      found.add(near.sum(pairs)); // A7
      onEdges.add(pairs);
    }
    if (layer.resources().contains(Crate.Resource.ANGULAR)) {
      Feature<Per.Edge> d = reduced(k, s);
      AngularBasis angles = crate.angular().angles();
      found.add(angles.pairSums(nearer, d)); // A9
      Triplets triplets = nearer.triplets();
      onEdges.add(
          nearer.handBack(triplets.sumOntoEdges(triplets.both(d).outer(angles.of(triplets)))));
    }
    if (layer.resources().contains(Crate.Resource.EQUIVARIANT)) {
      Equivariant<Per.Edge> harmonics =
          Equivariant.harmonics(near.direction(), crate.tensors().lMax());
      boolean passed = layer.exchange() == Crate.Exchange.MESSAGES && !tensors.irreps().isEmpty();
      Feature<Per.Edge> told = withEdges ? pairs.beside(edgeFeatures.times(fade)) : pairs;
      found.addAll(products(k, passed ? tensors.onRows(near::neighbor) : harmonics, told));
      onEdges.add(tensors.onRows(near::center).dot(harmonics));
    }
    if (layer.resources().contains(Crate.Resource.LONG_RANGE)) {
      potentials =
          potentials == null
              ? FictitiousCharges.potentials(species, crate.longRangeCharges(), crate.summation())
              : potentials;
      found.add(potentials);
    }
    if (withEdges && k < crate.layers().size() - 1) {
      onEdges.add(0, near.center(retained).beside(edgeFeatures));
      edgeFeatures =
          edgeFeatures.plus(
              crate
                  .activation()
                  .apply(Layers.linear("edges" + k, Feature.concat(onEdges), crate.sent())));
    }
    return Feature.concat(found);
  }

  /**
   * The s_ij of A3 and A4. At first an atom's features depend on its species alone, and so are
   * local.
   */
  private Feature<Per.Edge> heard(int k, Crate.Exchange exchange, Feature<Per.Atom> s) {
    Feature<Per.Edge> heard = near.neighbor(s);
    if (k > 0 && exchange != Crate.Exchange.MESSAGES) {
      int width = crate.keys() * crate.sent();
      heard =
          near
              .center(Layers.linear("query" + k, s, width))
              .times(near.neighbor(Layers.linear("key" + k, species, width)))
              .split(crate.keys())
              .stream()
              .reduce(Feature::plus)
              .orElseThrow()
              .div(Math.sqrt(crate.keys()));
    }
    if (exchange == Crate.Exchange.EDGES && edgeFeatures == null) {
      List<Feature<Per.Atom>> ends = Layers.dense("edgeStart", species, 2 * crate.sent()).split(2);
      edgeFeatures = near.center(ends.get(0)).times(near.neighbor(ends.get(1)));
    }
    return exchange == Crate.Exchange.EDGES ? heard.plus(edgeFeatures) : heard;
  }

  /** A8. */
  private Feature<Per.Edge> reduced(int k, Feature<Per.Edge> s) {
    Crate.Angular angular = crate.angular();
    if (nearer == null) {
      List<Species> all = near.model().species();
      List<Species> centers =
          all.stream().filter(own -> angular.aroundHydrogen() || own.atomicNumber() != 1).toList();
      nearer = near.within(Math.min(angular.cutoff(), near.cutoff()), centers, all);
      angularRadial =
          angular
              .basis()
              .of("angularRadial", nearer.distance(), nearer.cutoff())
              .times(angular.envelope().of("angularSwitch", nearer));
    }
    return Layers.linear("angular" + k, nearer.inherit(s).outer(angularRadial), angular.channels());
  }

  /** A10 to A15. */
  private List<Feature<Per.Atom>> products(
      int k, Equivariant<Per.Edge> sent, Feature<Per.Edge> told) {
    Crate.Tensors settings = crate.tensors();
    density =
        density.plus(
            sent.times(Layers.linear("channels" + k, told, settings.channels())).onRows(near::sum));
    tensors =
        tensors.irreps().isEmpty() ? density.mix("tensorStart", settings.channels()) : tensors;
    List<Feature<Per.Atom>> scalars = new ArrayList<>();
    for (int t = 0; t < settings.products(); t++) {
      Equivariant<Per.Atom> change =
          density.product(
              "product" + k + "_" + t, tensors, settings.lMax(), settings.keepsParity());
      tensors = tensors.plus(change).mixAlike("tensorMix" + k + "_" + t, settings.channels());
      scalars.add(change.get(Irrep.SCALAR));
    }
    return scalars;
  }
}
