package dev.kation.dsl

import dev.kation.ani.AniFolder
import dev.kation.backend.Backend
import dev.kation.backend.ComputeOptions
import dev.kation.backend.Device
import dev.kation.backend.Precision
import dev.kation.data.Dataset
import dev.kation.descriptors.SpeciesEmbedding
import dev.kation.model.Block
import dev.kation.model.ModelBuilder
import dev.kation.model.Per
import dev.kation.model.Potential
import dev.kation.model.Prediction
import dev.kation.n2p2.N2p2
import dev.kation.structure.Species
import dev.kation.structure.Structure
import dev.kation.support.KationException
import dev.kation.training.Errors
import java.nio.file.Path
import kotlin.io.path.Path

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

/** Loads a `.kation` file, an ANI folder, or an n2p2 folder in the [units] that you name, such as `"bohr,hartree"`. */
fun loadPotential(path: String, units: String? = null): Potential = loadPotential(Path(path), units)

fun loadPotential(path: Path, units: String? = null): Potential = when {
    N2p2.isFolder(path) -> N2p2.load(path, units)
    units != null -> throw KationException("$path is no n2p2 folder, and needs no model units; leave them out.")
    AniFolder.isFolder(path) -> AniFolder.load(path)
    else -> Potential.load(path)
}

fun Potential.save(path: String): Unit = save(Path(path))

fun Potential.selectTerms(vararg names: String): Potential = selectTerms(names.toList())

val simd: Backend = Backend.SIMD
val tensorflow: Backend = Backend.TENSORFLOW
val gpu: Device = Device.GPU
val float32: Precision = Precision.F32
val float64: Precision = Precision.F64

/** Where and how a model runs. */
fun compute(
    backend: Backend = Backend.AUTO,
    precision: Precision = float32,
    threads: Int = ComputeOptions.defaults().threads(),
    device: Device = Device.CPU,
): ComputeOptions = ComputeOptions(backend, precision, threads).withDevice(device)

/** Compiles the model for this one call. For many, predict a list, or keep a [Potential.calculator]. */
fun Potential.predict(structure: Structure, compute: ComputeOptions = compute()): Prediction =
    predict(listOf(structure), compute).single()

fun Potential.predict(structures: Iterable<Structure>, compute: ComputeOptions = compute()): List<Prediction> =
    calculator(compute).use { calculator -> structures.map(calculator::predict) }

/** The model's errors on labelled frames. */
fun Potential.test(frames: Dataset, compute: ComputeOptions = compute()): Errors =
    calculator(compute).use { Errors.measure(it, frames) }
