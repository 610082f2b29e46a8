package dev.kation.config

import dev.kation.descriptors.symmetry.SymmetryFunction
import dev.kation.dsl.Length
import dev.kation.dsl.Scaling
import dev.kation.dsl.Taper
import dev.kation.dsl.angleWindow
import dev.kation.dsl.angstrom
import dev.kation.dsl.cosinePower
import dev.kation.dsl.gaussian
import dev.kation.dsl.gaussianSet
import dev.kation.dsl.hdnnp
import dev.kation.dsl.polynomialSet
import dev.kation.dsl.pruned
import dev.kation.dsl.symmetryFunctions
import dev.kation.graph.Radial
import dev.kation.network.Activation
import dev.kation.structure.Elements
import dev.kation.structure.Species
import dev.kation.support.KationException
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

/** With `hidden`, the atomic energies of a network per species; without, the scaled functions themselves. */
@Serializable
@SerialName("symmetryFunctions")
private class SymmetryFunctionsConfig(
    val sets: List<Located<SetConfig>>,
    val pruneBelow: Double? = null,
    val scaling: Text? = null,
    val scaleMin: Double = 0.0,
    val scaleMax: Double = 1.0,
    val hidden: List<Int>? = null,
    val activation: Text? = null,
) : BlockConfig() {
    override fun Wiring.build(name: String): Any {
        val all = sets.flatMap { set -> set.use { it.build(model.species) } }
        val functions = pruneBelow?.let { all.pruned(trainingData, it) } ?: all
        val kind = scaling?.toEnum<Scaling>() ?: Scaling.SCALE_AND_CENTER
        val range = scaleMin..scaleMax
        val widths = hidden?.toIntArray() ?: return model.symmetryFunctions(functions, kind, range)
        val function = activation?.toEnum<Activation>() ?: Activation.TANH
        return model.hdnnp(functions, *widths, activation = function, scaling = kind, range = range, name = name)
    }
}

private fun Text.length() = use(Length::parse)

@Serializable
private sealed class SetConfig {
    abstract fun build(species: List<Species>): List<SymmetryFunction>
}

@Serializable
@SerialName("polynomial")
private class PolynomialSetConfig(
    val cutoff: Text,
    val asymmetric: Boolean = true,
    val centered: Int = 6,
    val shifted: Int = 5,
    val widest: Text? = null,
    val narrowest: Text? = null,
    val narrow: Boolean = false,
    val weighted: Boolean = false,
) : SetConfig() {
    override fun build(species: List<Species>): List<SymmetryFunction> {
        val reach = cutoff.length()
        val (from, to) = (widest?.length() ?: (reach * 14 / 15)) to (narrowest?.length() ?: (reach * 6 / 15))
        return polynomialSet(species, reach, asymmetric, centered, shifted, from, to, narrow, weighted)
    }
}

@Serializable
@SerialName("gaussian")
private class GaussianSetConfig(
    val cutoff: Text,
    val radial: Int = 6,
    val angular: Int = 4,
    val zetas: List<Double> = listOf(1.0, 4.0, 16.0),
    val taper: Text? = null,
    val narrow: Boolean = true,
    val weighted: Boolean = false,
) : SetConfig() {
    override fun build(species: List<Species>) = gaussianSet(
        species,
        cutoff.length(),
        radial,
        angular,
        zetas,
        taper?.toEnum<Taper>() ?: Taper.COSINE,
        narrow,
        weighted,
    )
}

/** One function: a Gaussian if it has `eta`, and angular if it has `zeta` or `degrees`. */
@Serializable
@SerialName("single")
private class SingleFunctionConfig(
    val center: Text,
    val neighbors: List<Text> = emptyList(),
    val from: Text? = null,
    val to: Text,
    val taper: Text? = null,
    val asymmetric: Boolean = false,
    val eta: Double? = null,
    val shift: Text? = null,
    val lambda: Double = 1.0,
    val zeta: Double? = null,
    val degrees: List<Double>? = null,
    val narrow: Boolean = false,
) : SetConfig() {
    override fun build(species: List<Species>): List<SymmetryFunction> {
        if ((degrees != null && (zeta != null || degrees.size != 2)) ||
            (if (eta == null) shift != null else asymmetric)
        ) {
            throw KationException(
                "Give 'zeta' or two 'degrees'; 'shift' only with 'eta', and 'asymmetric' only without.",
            )
        }
        val shape = taper?.toEnum<Taper>() ?: if (eta == null) Taper.P2 else Taper.COSINE
        val left = from?.length() ?: 0.angstrom
        val radial = eta?.let { gaussian(it, to.length(), shift?.length() ?: 0.angstrom, shape, left) }
            ?: Radial.compact(left.angstroms, to.length().angstroms, shape, asymmetric)
        val angular = zeta?.let { cosinePower(lambda, it) } ?: degrees?.let { angleWindow(it[0], it[1], shape) }
        return listOf(
            SymmetryFunction(
                center.use(Elements::of),
                neighbors.map {
                    it.use(Elements::of)
                },
                radial,
                angular,
                narrow,
            ),
        )
    }
}
