package dev.kation.config

import dev.kation.dsl.*
import dev.kation.graph.Domain
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

/** A block's value on the edges. One per atom is averaged over the two ends. */
private fun Wiring.onEdges(near: Neighbors, name: Text, geometric: Boolean = false): Feature<out Edge> {
    val value = feature(listOf(name))
    if (value.node().domain() != Domain.ATOM) return value
    return if (geometric) near.geometricMean(value) else near.mean(value)
}

/** A block's value on the triplets. One per atom is the centre's. */
private fun Wiring.onTriplets(near: Neighbors, name: Text) = near.triplets().center(feature(listOf(name)))

private fun Wiring.strength(near: Neighbors, name: Text, bonded: List<Double>?): Feature<out Edge> {
    val own = onEdges(near, name, geometric = true)
    return bonded?.let { near.bySeparation(model.constant(1.0, *it.toDoubleArray())) * own } ?: own
}

@Serializable
@SerialName("lennardJones")
private class LennardJonesConfig(
    val neighbors: Text,
    val epsilon: Text,
    val sigma: Text,
    val bonded: List<Double>? = null,
) : BlockConfig() {
    override fun Wiring.build(name: String) =
        edges(neighbors).let { lennardJones(it, strength(it, epsilon, bonded), onEdges(it, sigma)) }
}

@Serializable
@SerialName("excludedVolume")
private class ExcludedVolumeConfig(
    val neighbors: Text,
    val epsilon: Text,
    val sigma: Text,
    val power: Double = 7.0,
    val bonded: List<Double>? = null,
) : BlockConfig() {
    override fun Wiring.build(name: String) =
        edges(neighbors).let { excludedVolume(it, strength(it, epsilon, bonded), onEdges(it, sigma), power) }
}

@Serializable
@SerialName("morse")
private class MorseConfig(val neighbors: Text, val depth: Text, val stiffness: Text, val length: Text) : BlockConfig() {
    override fun Wiring.build(name: String) =
        edges(neighbors).let { morse(it, strength(it, depth, null), onEdges(it, stiffness), onEdges(it, length)) }
}

@Serializable
@SerialName("drudeOscillators")
private class DrudeConfig(val neighbors: Text, val volumes: Text? = null, val exchange: Boolean = true) :
    BlockConfig() {
    override fun Wiring.build(name: String) =
        drudeOscillators(edges(neighbors), volumes?.let { feature(listOf(it)) } ?: model.constant(1.0), exchange)
}

@Serializable
@SerialName("harmonicBonds")
private class BondsConfig(val neighbors: Text, val stiffness: Text, val length: Text) : BlockConfig() {
    override fun Wiring.build(name: String) =
        edges(neighbors).let { harmonicBonds(it, onEdges(it, stiffness), onEdges(it, length)) }
}

@Serializable
@SerialName("harmonicAngles")
private class AnglesConfig(val neighbors: Text, val stiffness: Text, val degrees: Text) : BlockConfig() {
    override fun Wiring.build(name: String) =
        edges(neighbors).let { harmonicAngles(it, onTriplets(it, stiffness), onTriplets(it, degrees)) }
}

@Serializable
@SerialName("torsions")
private class TorsionsConfig(val neighbors: Text, val coefficients: Text, val valence: Int = 4) : BlockConfig() {
    override fun Wiring.build(name: String) =
        edges(neighbors).let { near -> torsions(near, valence = valence) { _, _ -> onEdges(near, coefficients) } }
}
