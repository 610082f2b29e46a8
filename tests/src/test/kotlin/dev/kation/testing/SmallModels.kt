package dev.kation.testing

import dev.kation.data.Dataset
import dev.kation.dsl.angstrom
import dev.kation.dsl.concat
import dev.kation.dsl.envelope
import dev.kation.dsl.exp
import dev.kation.dsl.mlp
import dev.kation.dsl.potential
import dev.kation.dsl.sphericalBessel
import dev.kation.dsl.whiten
import dev.kation.dsl.zbl
import dev.kation.model.Potential
import dev.kation.network.Mlp

/** NeuralIL in miniature. */
fun smallNeuralIl(readout: Mlp = mlp(12, 7, layerNorm = true)): Potential = potential(TEST_SPECIES) {
    val near = neighbors(3.0.angstrom)
    val energies = readout(concat(whiten(sphericalBessel(near, nMax = 2)), speciesEmbedding(2)))
    if (energies.width() == 1) energy("short", energies) else ensembleEnergy("short", energies)
    energy("core", zbl(near))
}

/** A smooth pair potential, which labels data for the tests of training. */
val teacher: Potential = potential(TEST_SPECIES) {
    val near = neighbors(3.0.angstrom)
    val strength = near.perPair { a, b -> 2.0 + (a.atomicNumber() + b.atomicNumber()) / 8.0 }
    energy("pairs", near.sum(strength * exp(-near.distance()) * envelope(near)))
    energy("core", zbl(near))
}.withReferenceEnergies(TEST_SPECIES.associateWith { -1000.0 * it.atomicNumber() })

/** Frames of mixed size and composition, with the teacher's energies, forces and stresses. */
val taughtFrames: Dataset by lazy {
    teacher.calculator(EXACT).use { calculator ->
        val frames = List(24) { randomStructure(it, 10 + it % 7, TRICLINIC).withOrigin("frame $it") }
        Dataset.of(frames.map { calculator.predict(it).annotate(it) })
    }
}
