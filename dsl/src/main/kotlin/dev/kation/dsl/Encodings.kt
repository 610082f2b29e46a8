package dev.kation.dsl

import dev.kation.descriptors.AngularBasis
import dev.kation.descriptors.RadialBasis
import dev.kation.descriptors.SpeciesEncoding
import dev.kation.descriptors.Switch
import dev.kation.model.Block

fun cosineSwitch(power: Number = 0, trainable: Boolean = false): Switch =
    Switch(Switch.Kind.COSINE, power.toDouble(), trainable)

fun polynomialSwitch(power: Number = 0, trainable: Boolean = false): Switch =
    Switch(Switch.Kind.POLYNOMIAL, power.toDouble(), trainable)

fun exponentialSwitch(power: Number = 0, trainable: Boolean = false): Switch =
    Switch(Switch.Kind.EXPONENTIAL, power.toDouble(), trainable)

private val START = RadialBasis.DEFAULT.start().angstrom

fun gaussianBasis(size: Int, start: Length = START, trainable: Boolean = false): RadialBasis =
    RadialBasis(RadialBasis.Kind.GAUSSIAN, size, start.angstroms, trainable)

fun besselBasis(size: Int, trainable: Boolean = false): RadialBasis =
    RadialBasis(RadialBasis.Kind.BESSEL, size, 0.0, trainable)

fun inverseGaussianBasis(size: Int, start: Length = START, trainable: Boolean = false): RadialBasis =
    RadialBasis(RadialBasis.Kind.INVERSE_GAUSSIAN, size, start.angstroms, trainable)

fun fourierBasis(size: Int, start: Length = START, trainable: Boolean = false): RadialBasis =
    RadialBasis(RadialBasis.Kind.FOURIER, size, start.angstroms, trainable)

fun bernsteinBasis(size: Int, trainable: Boolean = false): RadialBasis =
    RadialBasis(RadialBasis.Kind.BERNSTEIN, size, 0.0, trainable)

fun fourierAngles(size: Int): AngularBasis = AngularBasis(AngularBasis.Kind.FOURIER, size, AngularBasis.DEFAULT.zeta())

fun peakedAngles(size: Int, zeta: Double = AngularBasis.DEFAULT.zeta()): AngularBasis =
    AngularBasis(AngularBasis.Kind.PEAKS, size, zeta)

/** Encodings combine with `+`. */
val oneHot: SpeciesEncoding = SpeciesEncoding(SpeciesEncoding.Kind.ONE_HOT)
val occupancy: SpeciesEncoding = SpeciesEncoding(SpeciesEncoding.Kind.OCCUPANCY)
val electronicStructure: SpeciesEncoding = SpeciesEncoding(SpeciesEncoding.Kind.ELECTRONIC_STRUCTURE)
val fourDimensional: SpeciesEncoding = SpeciesEncoding(SpeciesEncoding.Kind.FOUR_DIMENSIONAL)

fun positional(size: Int): SpeciesEncoding = SpeciesEncoding(listOf(SpeciesEncoding.Kind.POSITIONAL), size, false)

fun randomEncoding(size: Int): SpeciesEncoding = SpeciesEncoding(listOf(SpeciesEncoding.Kind.RANDOM), size, false)

/** The same numbers, as a start for training. */
fun SpeciesEncoding.trained(): SpeciesEncoding = SpeciesEncoding(kinds(), size(), true)

fun PotentialBuilder.encode(encoding: SpeciesEncoding, name: String = "encoding"): Feature<Atom> =
    block(name) { encoding.of("table", builder) }

fun envelope(near: Neighbors, switch: Switch, name: String = "switch"): Feature<Edge> =
    near.model().block(Block.named(name)) { switch.of("switch", near) }

/** The basis at each edge's length. Multiply it by an [envelope]. */
fun radialBasis(near: Neighbors, basis: RadialBasis, name: String = "radialBasis"): Feature<Edge> =
    near.model().block(Block.named(name)) { basis.of("radial", near.distance(), near.cutoff()) }

/** Those of these edges that are shorter, and lead from one of some species to one of others. */
fun Neighbors.within(
    cutoff: Length = cutoff().angstrom,
    from: List<Species> = model().species(),
    to: List<Species> = model().species(),
): Neighbors = within(cutoff.angstroms, from, to)
