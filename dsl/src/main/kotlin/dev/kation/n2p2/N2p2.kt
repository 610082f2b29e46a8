package dev.kation.n2p2

import dev.kation.descriptors.symmetry.Rescaling
import dev.kation.descriptors.symmetry.SymmetryFunction
import dev.kation.model.Potential
import dev.kation.model.Ranges.Statistic
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Species
import dev.kation.support.KationException
import java.nio.file.Path
import kotlin.io.path.exists
import kotlin.io.path.name

/** Folders of n2p2's potentials: `input.nn`, `scaling.data` and `weights.ZZZ.data`. */
object N2p2 {
    internal const val DECK = "input.nn"
    internal const val SCALING = "scaling.data"

    @JvmStatic
    fun isFolder(path: Path): Boolean = path.resolve(DECK).exists()

    /** [units] are those of the files, such as `bohr,hartree`. They state none, so null is an error. */
    @JvmStatic
    fun load(folder: Path, units: String?): Potential {
        val deck = readDeck(folder, units)
        val charged = if (deck.isFourthGeneration) FourthGeneration(deck) else null
        val model = charged?.model { readHardness(folder.resolve(fileOf("hardness", it))) } ?: deck.model()
        val weights = mutableMapOf<String, DoubleArray>()
        for ((prefix, all) in listOfNotNull(
            "weights" to deck.networks,
            charged?.let {
                "weightse" to
                    it.electronegativities
            },
        )) {
            for (network in all.networks()) {
                weights +=
                    readWeights(folder.resolve(fileOf(prefix, network.species())), network, deck.has("normalize_nodes"))
                        .map { (name, values) -> "${all.name()}/$name" to values }
            }
        }
        if (deck.functions.rescaling().kind() != Rescaling.Kind.NONE || folder.resolve(SCALING).exists()) {
            weights += readScaling(folder.resolve(SCALING), deck, model)
        }
        val source = "the n2p2 folder ${folder.toAbsolutePath().normalize().name}, in $units"
        return model.withWeights(
            weights,
        ).withReferenceEnergies(deck.references).withProvenance(mapOf("Source" to source))
    }

    /** The symmetry functions of a folder's deck, in n2p2's order, to build another model on. */
    @JvmStatic
    fun functions(folder: Path, units: String): List<SymmetryFunction> = readDeck(folder, units).functions.functions()

    /** Writes a model whose one term is symmetry functions into a network per element. */
    @JvmStatic
    fun export(model: Potential, folder: Path, units: String): Unit =
        Export(model, ModelUnits.parse(units, folder), units).write(folder)

    internal fun fileOf(prefix: String, element: Species): String =
        "$prefix.${"${element.atomicNumber()}".padStart(3, '0')}.data"

    private fun readHardness(path: Path) =
        readWords(path).singleOrNull()?.number(0) ?: throw KationException("$path must hold one number; mend it.")

    private fun readDeck(folder: Path, units: String?) =
        folder.resolve(DECK).let { Deck(readWords(it), "$it", ModelUnits.parse(units, folder)) }

    private fun readWeights(
        path: Path,
        network: SpeciesNetworks.Network,
        normalized: Boolean,
    ): List<Pair<String, DoubleArray>> {
        val values = readWords(path).map { it.number(0) }
        val widths = listOf(network.inputs()) + network.layers().map { it.width() }
        val needed = widths.zipWithNext { inputs, outputs -> (inputs + 1) * outputs }.sum()
        if (values.size != needed) {
            throw KationException(
                "$path holds ${values.size} weights, but the layers ${widths.joinToString("-")} of $DECK need " +
                    "$needed; use the $DECK that they were trained with.",
            )
        }
        val next = values.iterator()
        return widths.zipWithNext().flatMapIndexed { k, (inputs, outputs) ->
            listOf("weights" to inputs * outputs, "bias" to outputs).map { (part, size) ->
                "${network.species()}/layer$k.$part" to
                    DoubleArray(size) { next.next() / if (normalized) inputs else 1 }
            }
        }
    }

    private fun readScaling(path: Path, deck: Deck, model: Potential): Pair<String, DoubleArray> {
        val ranges = model.ranges().single()
        val table = model.weights().getValue(ranges.parameter())
        // The older form ends with a line of two numbers.
        val rows = readWords(path).let { if (it.lastOrNull()?.size == 2) it.dropLast(1) else it }
        val expected = deck.species.flatMapIndexed { e, element -> deck.functions.of(element).indices.map { e to it } }
        if (rows.size != expected.size) {
            throw KationException(
                "$path has ${rows.size} rows, but $DECK has ${expected.size} symmetry functions; use the pair that belong together.",
            )
        }
        for ((row, wanted) in rows.zip(expected)) {
            val (element, function) = wanted
            if (row.count(0) != element + 1 || row.count(1) != function + 1) {
                row.place.fail(
                    "Expected function ${function + 1} of element ${element + 1}; use the file made with this $DECK.",
                )
            }
            val hasSigma = row.size > 5 || deck.functions.rescaling().kind() == Rescaling.Kind.SIGMA
            Statistic.entries.filter { hasSigma || it != Statistic.SIGMA }
                .forEach { table[ranges.position(it, element, function)] = row.number(2 + it.position()) }
        }
        return ranges.parameter() to table
    }
}
