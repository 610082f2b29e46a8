package dev.kation.dsl

import dev.kation.descriptors.SpeciesEmbedding
import dev.kation.model.Block
import dev.kation.model.ModelBuilder
import dev.kation.model.Per
import dev.kation.model.Potential
import dev.kation.structure.Species

/** Builds a model for these species. Their order is that of every table and descriptor resolved by them. */
fun potential(vararg species: Species, body: PotentialBuilder.() -> Unit): Potential = potential(species.toList(), body)

fun potential(species: List<Species>, body: PotentialBuilder.() -> Unit): Potential =
    PotentialBuilder(ModelBuilder(species)).apply(body).builder.build()

/** The inside of `potential { }`. A block of your own is an extension function of this class. */
@KationDsl
class PotentialBuilder internal constructor(val builder: ModelBuilder) {
    val species: List<Species> get() = builder.species()

    fun neighbors(cutoff: Length): Neighbors = builder.neighbors(cutoff.angstroms)

    /** A trained vector for each species. */
    fun speciesEmbedding(size: Int, name: String = "speciesEmbedding"): Feature<Atom> =
        SpeciesEmbedding(name, size).apply(builder)

    /** Gives a part of the model a name, under which it is listed, frozen, and blamed for mistakes. */
    fun <D : Per> block(name: String, body: () -> Feature<D>): Feature<D> = builder.block(Block.named(name), body)

    fun constant(vararg values: Double): Feature<Global> = builder.constant(*values)

    /** Trainable numbers that start at these values. */
    fun parameter(name: String, vararg values: Double): Feature<Global> = builder.parameter(name, *values)

    /** A trainable matrix for [Feature.dense], which starts as noise. */
    fun weights(name: String, inputs: Int, outputs: Int): Feature<Global> =
        builder.weights(name, inputs, outputs, 1 / kotlin.math.sqrt(inputs.toDouble()))

    /** Each atom's row of a table laid out as species by columns. */
    fun perSpecies(table: Feature<Global>): Feature<Atom> = builder.perSpecies(table)

    fun perSpecies(value: (Species) -> Double): Feature<Atom> = builder.perSpecies(value)

    /** Positions as given, in Å. Whatever reads them is not invariant under wrapping. */
    fun positions(): Feature<Atom> = builder.positions()

    /** A number that every structure must state, such as its `temperature`. */
    fun frameInput(key: String): Feature<Frame> = builder.frameInput(key)

    /** A column that every structure must have. */
    fun atomInput(column: String, width: Int = 1): Feature<Atom> = builder.atomInput(column, width)

    /** The structure's `total_charge`, or zero. */
    fun totalCharge(): Feature<Frame> = builder.totalCharge()

    fun sumOverAtoms(x: Feature<out Atom>): Feature<Frame> = builder.sumOverAtoms(x)

    fun meanOverAtoms(x: Feature<out Atom>): Feature<Frame> = builder.meanOverAtoms(x)

    /** A frame's feature, on each of its atoms. */
    fun perAtom(x: Feature<out Frame>): Feature<Atom> = builder.perAtom(x)

    /** Adds a term, in eV per atom, to the energy. */
    fun energy(name: String, perAtom: Feature<out Atom>): Unit = builder.energy(name, perAtom)

    /** Adds a term with a column for each member of a shallow ensemble. */
    fun ensembleEnergy(name: String, perAtom: Feature<out Atom>): Unit = builder.ensembleEnergy(name, perAtom)

    /** Names a feature per atom or per frame, so that it is predicted and can be trained on. */
    fun output(name: String, value: Feature<*>): Unit = builder.output(name, value)
}
