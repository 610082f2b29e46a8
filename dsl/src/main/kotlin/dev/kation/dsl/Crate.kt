package dev.kation.dsl

import dev.kation.descriptors.AngularBasis
import dev.kation.descriptors.RadialBasis
import dev.kation.descriptors.SpeciesEncoding
import dev.kation.descriptors.Switch
import dev.kation.descriptors.embeddings.Crate
import dev.kation.lattice.Splitting
import dev.kation.network.Activation

val radial: Crate.Resource = Crate.Resource.RADIAL
val angular: Crate.Resource = Crate.Resource.ANGULAR
val equivariant: Crate.Resource = Crate.Resource.EQUIVARIANT
val longRange: Crate.Resource = Crate.Resource.LONG_RANGE

val messages: Crate.Exchange = Crate.Exchange.MESSAGES
val keyQuery: Crate.Exchange = Crate.Exchange.KEY_QUERY
val directedEdges: Crate.Exchange = Crate.Exchange.EDGES

/** So many like layers of [crate]. Unlike ones are joined with `+`. */
fun crateLayers(count: Int, vararg resources: Crate.Resource, exchange: Crate.Exchange = messages): List<Crate.Layer> =
    List(count) { Crate.Layer(resources.toList().ifEmpty { Crate.Layer.DEFAULT.resources() }, exchange) }

/** The settings of the [angular] resource. */
fun crateAngles(
    channels: Int = Crate.Angular.DEFAULT.channels(),
    cutoff: Length = Crate.Angular.DEFAULT.cutoff().angstrom,
    aroundHydrogen: Boolean = Crate.Angular.DEFAULT.aroundHydrogen(),
    angles: AngularBasis = Crate.Angular.DEFAULT.angles(),
    basis: RadialBasis = Crate.Angular.DEFAULT.basis(),
    envelope: Switch = Crate.Angular.DEFAULT.envelope(),
): Crate.Angular = Crate.Angular(channels, cutoff.angstroms, aroundHydrogen, angles, basis, envelope)

/** The settings of the [equivariant] resource. */
fun crateTensors(
    channels: Int = Crate.Tensors.DEFAULT.channels(),
    lMax: Int = Crate.Tensors.DEFAULT.lMax(),
    products: Int = Crate.Tensors.DEFAULT.products(),
    keepsParity: Boolean = Crate.Tensors.DEFAULT.keepsParity(),
): Crate.Tensors = Crate.Tensors(channels, lMax, products, keepsParity)

/** FeNNol's embedding, with its resources chosen for each layer. */
fun crate(
    near: Neighbors,
    layers: List<Crate.Layer> = Crate.DEFAULT.layers(),
    width: Int = Crate.DEFAULT.width(),
    retained: Int = Crate.DEFAULT.retained(),
    sent: Int = Crate.DEFAULT.sent(),
    hidden: List<Int> = Crate.DEFAULT.hidden(),
    keys: Int = Crate.DEFAULT.keys(),
    activation: Activation = Crate.DEFAULT.activation(),
    encoding: SpeciesEncoding = Crate.DEFAULT.encoding(),
    basis: RadialBasis = Crate.DEFAULT.basis(),
    envelope: Switch = Crate.DEFAULT.envelope(),
    angular: Crate.Angular = Crate.DEFAULT.angular(),
    tensors: Crate.Tensors = Crate.DEFAULT.tensors(),
    longRangeCharges: Int = Crate.DEFAULT.longRangeCharges(),
    summation: Splitting = Crate.DEFAULT.summation(),
    name: String = Crate.DEFAULT.name(),
): Embedding<Atom> = Crate(
    name, layers, width, retained, sent, hidden, keys, activation, encoding, basis, envelope, angular, tensors,
    longRangeCharges, summation,
).apply(near)
