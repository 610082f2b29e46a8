package dev.kation.config

import dev.kation.dsl.Length
import dev.kation.dsl.Neighbors
import dev.kation.dsl.envelope
import dev.kation.dsl.sphericalBessel
import dev.kation.dsl.zbl
import dev.kation.graph.Unary
import dev.kation.network.Activation
import dev.kation.network.Mlp
import dev.kation.network.Standardize
import dev.kation.network.Whiten
import dev.kation.terms.Zbl
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

/** An entry of `model.blocks`. It builds a feature, or [Neighbors]. A list of inputs is concatenated. */
@Serializable
internal sealed class BlockConfig {
    abstract fun Wiring.build(name: String): Any
}

@Serializable
@SerialName("neighbors")
private class NeighborsConfig(val cutoff: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = model.neighbors(cutoff.use(Length::parse))
}

@Serializable
@SerialName("sphericalBessel")
private class SphericalBesselConfig(val neighbors: Text, val nMax: Int) : BlockConfig() {
    override fun Wiring.build(name: String) = sphericalBessel(edges(neighbors), nMax)
}

@Serializable
@SerialName("speciesEmbedding")
private class SpeciesEmbeddingConfig(val size: Int) : BlockConfig() {
    override fun Wiring.build(name: String) = model.speciesEmbedding(size, name)
}

@Serializable
@SerialName("standardize")
private class StandardizeConfig(val input: List<Text>) : BlockConfig() {
    override fun Wiring.build(name: String) = Standardize(name).apply(feature(input))
}

@Serializable
@SerialName("whiten")
private class WhitenConfig(val input: List<Text>, val floor: Double = Whiten.DEFAULT_FLOOR) : BlockConfig() {
    override fun Wiring.build(name: String) = Whiten(name, floor).apply(feature(input))
}

@Serializable
@SerialName("mlp")
private class MlpConfig(
    val input: List<Text>,
    val hidden: List<Int>,
    val activation: Text? = null,
    val layerNorm: Boolean = false,
    val outputs: Int = 1,
) : BlockConfig() {
    override fun Wiring.build(name: String) =
        Mlp(name, hidden, activation?.toEnum<Activation>() ?: Activation.SWISH, layerNorm, outputs)
            .apply(feature(input))
}

@Serializable
@SerialName("zbl")
private class ZblConfig(val neighbors: Text, val range: Double = Zbl.DEFAULT_RANGE, val trainable: Boolean = false) :
    BlockConfig() {
    override fun Wiring.build(name: String) = zbl(edges(neighbors), range, trainable)
}

@Serializable
@SerialName("distance")
private class DistanceConfig(val neighbors: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = edges(neighbors).distance()
}

@Serializable
@SerialName("envelope")
private class EnvelopeConfig(val neighbors: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = envelope(edges(neighbors))
}

@Serializable
@SerialName("center")
private class CenterConfig(val neighbors: Text, val input: List<Text>) : BlockConfig() {
    override fun Wiring.build(name: String) = edges(neighbors).center(feature(input))
}

@Serializable
@SerialName("neighbor")
private class NeighborConfig(val neighbors: Text, val input: List<Text>) : BlockConfig() {
    override fun Wiring.build(name: String) = edges(neighbors).neighbor(feature(input))
}

@Serializable
@SerialName("sumOverEdges")
private class SumOverEdgesConfig(val neighbors: Text, val input: List<Text>, val bySpecies: Boolean = false) :
    BlockConfig() {
    override fun Wiring.build(name: String) =
        with(edges(neighbors)) { if (bySpecies) sumBySpecies(feature(input)) else sum(feature(input)) }
}

@Serializable
@SerialName("sumOverAtoms")
private class SumOverAtomsConfig(val input: List<Text>, val mean: Boolean = false) : BlockConfig() {
    override fun Wiring.build(name: String) =
        if (mean) model.meanOverAtoms(feature(input)) else model.sumOverAtoms(feature(input))
}

@Serializable
@SerialName("perAtom")
private class PerAtomConfig(val input: List<Text>) : BlockConfig() {
    override fun Wiring.build(name: String) = model.perAtom(feature(input))
}

@Serializable
@SerialName("positions")
private class PositionsConfig : BlockConfig() {
    override fun Wiring.build(name: String) = model.positions()
}

@Serializable
@SerialName("frameInput")
private class FrameInputConfig(val key: String) : BlockConfig() {
    override fun Wiring.build(name: String) = model.frameInput(key)
}

@Serializable
@SerialName("atomInput")
private class AtomInputConfig(val column: String, val width: Int = 1) : BlockConfig() {
    override fun Wiring.build(name: String) = model.atomInput(column, width)
}

@Serializable
@SerialName("constant")
private class ConstantConfig(val values: List<Double>, val perSpecies: Boolean = false, val trained: Boolean = false) :
    BlockConfig() {
    override fun Wiring.build(name: String): Any {
        val numbers = values.toDoubleArray()
        val table = if (trained) model.parameter(name, *numbers) else model.constant(*numbers)
        return if (perSpecies) model.perSpecies(table) else table
    }
}

@Serializable
@SerialName("columns")
private class ColumnsConfig(val input: List<Text>, val pick: List<Int>? = null, val sum: Boolean = false) :
    BlockConfig() {
    override fun Wiring.build(name: String) =
        feature(input).let { x -> pick?.let { x.pick(*it.toIntArray()) } ?: x }.let { if (sum) it.sumColumns() else it }
}

@Serializable
@SerialName("function")
private class FunctionConfig(val input: List<Text>, val function: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = feature(input).map(function.toEnum<Unary>())
}

@Serializable
@SerialName("add")
private class AddConfig(val of: List<Text>) : BlockConfig() {
    override fun Wiring.build(name: String) = features(of).reduce { a, b -> a + b }
}

@Serializable
@SerialName("multiply")
private class MultiplyConfig(val of: List<Text>, val factor: Double = 1.0) : BlockConfig() {
    override fun Wiring.build(name: String) = features(of).reduce { a, b -> a * b } * factor
}
