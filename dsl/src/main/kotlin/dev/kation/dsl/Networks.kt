package dev.kation.dsl

import dev.kation.model.Per
import dev.kation.network.Activation
import dev.kation.network.AtomNetwork
import dev.kation.network.AtomNetwork.Adaptation
import dev.kation.network.Mlp
import dev.kation.network.ResidualNetwork

val swish: Activation = Activation.SWISH
val selu: Activation = Activation.SELU
val celu: Activation = Activation.CELU
val gelu: Activation = Activation.GELU
val relu: Activation = Activation.RELU
val tanh: Activation = Activation.TANH
val sigmoid: Activation = Activation.SIGMOID
val softplus: Activation = Activation.SOFTPLUS
val shiftedSoftplus: Activation = Activation.SHIFTED_SOFTPLUS

/** A network with these hidden widths and a linear output layer. Applying it twice shares its weights. */
fun mlp(
    vararg hidden: Int,
    activation: Activation = swish,
    layerNorm: Boolean = false,
    outputs: Int = 1,
    name: String = "mlp",
): Mlp = Mlp(name, hidden.toList(), activation, layerNorm, outputs)

/** Residual blocks as wide as the input, and a linear output layer. */
fun residualNetwork(
    blocks: Int = ResidualNetwork.DEFAULT.blocks(),
    activation: Activation = swish,
    outputs: Int = 1,
    name: String = ResidualNetwork.DEFAULT.name(),
): ResidualNetwork = ResidualNetwork(name, blocks, activation, outputs)

val separate: Adaptation = Adaptation.SEPARATE
val scaled: Adaptation = Adaptation.SCALED
val lowRank: Adaptation = Adaptation.LOW_RANK

/** A network that is [separate] for each species, or shared and then [scaled] or given a [lowRank] change for each. */
fun speciesMlp(
    vararg hidden: Int,
    adaptation: Adaptation = separate,
    activation: Activation = swish,
    outputs: Int = 1,
    rank: Int = AtomNetwork.DEFAULT.rank(),
    name: String = AtomNetwork.DEFAULT.name(),
): AtomNetwork = AtomNetwork(name, adaptation, hidden.toList(), activation, outputs, rank)

/** The sum of a linear readout of each of an embedding's layers, with these [hidden] widths on the last. */
fun <D : Per> layerReadout(x: Embedding<D>, vararg hidden: Int, name: String = "readout"): Feature<D> =
    x.readOut(name, hidden.toList())
