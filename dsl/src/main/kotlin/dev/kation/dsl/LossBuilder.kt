package dev.kation.dsl

import dev.kation.training.LossFunction
import dev.kation.training.LossTerm

/** The inside of `loss { }`. Errors are in eV, Å and e. */
@KationDsl
class LossBuilder internal constructor() {
    internal val terms = mutableListOf<LossTerm>()

    fun energy(function: LossFunction, weight: Double = 1.0, perAtom: Boolean = true): Unit =
        output("energy", function, weight, perAtom)

    fun forces(function: LossFunction, weight: Double = 1.0): Unit = output("forces", function, weight)

    fun coreForces(function: LossFunction, weight: Double = 1.0): Unit = output("core_forces", function, weight)

    fun pairForces(function: LossFunction, weight: Double = 1.0): Unit = output("pair_forces", function, weight)

    /** The net force on each particle's molecule, in which the noise of bonds cancels. For beads. */
    fun moleculeForces(function: LossFunction, weight: Double = 1.0): Unit = output("molecule_forces", function, weight)

    fun stress(function: LossFunction, weight: Double = 1.0): Unit = output("stress", function, weight)

    fun charges(function: LossFunction, weight: Double = 1.0): Unit = output("charges", function, weight)

    fun dipole(function: LossFunction, weight: Double = 1.0): Unit = output("dipole", function, weight)

    /** Compares the model's output with the data's key or column of the same name. */
    fun output(name: String, function: LossFunction, weight: Double = 1.0, perAtom: Boolean = false) {
        terms += LossTerm(name, function, weight, perAtom)
    }
}
