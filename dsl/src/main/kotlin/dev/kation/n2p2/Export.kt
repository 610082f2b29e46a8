package dev.kation.n2p2

import dev.kation.descriptors.symmetry.Rescaling
import dev.kation.descriptors.symmetry.SymmetryFunctions
import dev.kation.graph.GraphData
import dev.kation.graph.Radial
import dev.kation.graph.Simplifier
import dev.kation.model.Potential
import dev.kation.model.Ranges.Statistic
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Species
import dev.kation.support.Archive
import dev.kation.support.AtomicFile
import dev.kation.support.KationException
import java.nio.file.Path
import kotlin.math.abs

/** A model as n2p2's files. Whatever n2p2 would compute differently is refused before any is written. */
internal class Export(private val model: Potential, private val units: ModelUnits, private val unitNames: String) {
    private val weights = model.weights()
    private val recipes =
        model.recipes().toList().takeIf { it.size == 2 && model.ranges().size == 1 } ?: refuse(NOT_HDNNP)
    private val set = Archive.fromJson(recipes[0].second, SymmetryFunctions::class.java)
    private val networks = Archive.fromJson(recipes[1].second, SpeciesNetworks::class.java)
    private val elements = model.species().sortedBy { it.atomicNumber() }
    private val ranges = model.ranges().single()

    fun write(folder: Path) {
        requirePlain()
        val text = deck()
        // Read back, so that the order is the one that n2p2 will find.
        val lines = functionLines(Deck(wordsOf(text, N2p2.DECK), N2p2.DECK, units))
        val orders = elements.associateWith { element ->
            lines.filter { it.function.center() == element }.withIndex().sortedBy { it.value }.map { it.index }
        }
        val files = elements.associate { N2p2.fileOf("weights", it) to weightsOf(it, orders.getValue(it)) } +
            (N2p2.SCALING to scaling(orders)) + (N2p2.DECK to text)
        files.forEach { (name, content) -> AtomicFile.writeText(folder.resolve(name), content) }
    }

    private fun requirePlain() {
        fun energy(of: Potential) = Archive.toJson(GraphData.of(Simplifier.simplify(of.roots().take(of.terms().size))))
        val plain = hdnnpModel(model.species(), set, networks)
        if (energy(plain) != energy(model)) refuse(NOT_HDNNP)
        if (elements.any { it.kind() != Species.Kind.ELEMENT }) refuse("it has species that are not elements")
        if (networks.networks().any { it.inputs() != set.of(it.species()).size }) refuse(NOT_HDNNP)
        if (weights.getValue(ranges.parameter()).all { it == 0.0 }) refuse("it has not been trained; train it first")
    }

    private fun deck(): String = buildList {
        add("# Written by Kation. Units: ${unitNames.replace(Regex("\\s+"), " ")}")
        add("number_of_elements ${elements.size}")
        add("elements ${elements.joinToString(" ")}")
        addAll(listOf("mean_energy 0.0", "conv_energy ${units.energy / networks.unit()}", "conv_length 1.0"))
        elements.forEach {
            add("atom_energy $it ${model.referenceEnergies()[0][model.species().indexOf(it)] / units.energy}")
        }
        add(cutoff())
        val kind = set.rescaling().kind()
        if (kind == Rescaling.Kind.SCALE || kind == Rescaling.Kind.SCALE_AND_CENTER) add("scale_symmetry_functions")
        if (kind == Rescaling.Kind.CENTER || kind == Rescaling.Kind.SCALE_AND_CENTER) add("center_symmetry_functions")
        if (kind == Rescaling.Kind.SIGMA) add("scale_symmetry_functions_sigma")
        addAll(listOf("scale_min_short ${set.rescaling().low()}", "scale_max_short ${set.rescaling().high()}"))
        val shapes = networks.networks().map { it.layers() }
        addAll(topology("global", "", shapes.first()))
        networks.networks().filter { it.layers() != shapes.first() }
            .forEach { addAll(topology("element", " ${it.species()}", it.layers())) }
        set.functions().forEach {
            add(lineOf(it, units) ?: refuse("n2p2 has no function like '$it'; use one of its types"))
        }
    }.joinToString("\n", postfix = "\n")

    private fun topology(scope: String, element: String, layers: List<SpeciesNetworks.Layer>): List<String> {
        val letters = layers.map { layer ->
            ACTIVATIONS.entries.find { it.value == layer.activation() }?.key
                ?: refuse("n2p2 lacks the activation ${layer.activation()}; use tanh or softplus")
        }
        return listOfNotNull(
            "${scope}_hidden_layers_short$element ${layers.size - 1}",
            "${scope}_nodes_short$element ${layers.dropLast(1).joinToString(" ") { "${it.width()}" }}".takeIf {
                layers.size >
                    1
            },
            "${scope}_activation_short$element ${letters.joinToString(" ")}",
        )
    }

    private fun cutoff(): String {
        val shapes = set.functions().map { it.radial() }.filter { it.form() == Radial.Form.CUTOFF }
            .map { it.taper() to it.left() / it.right() }
        val (taper, alpha) = shapes.firstOrNull() ?: return "cutoff_type 1"
        if (shapes.any { it.first != taper || abs(it.second - alpha) > 1e-14 } || alpha < 0 ||
            (alpha > 0 && taper in WITHOUT_ALPHA)
        ) {
            refuse("n2p2 has one cutoff function and one inner share for all Gaussians; give them the same")
        }
        return "cutoff_type ${CUTOFFS.indexOf(taper)} $alpha"
    }

    private fun scaling(orders: Map<Species, List<Int>>): String = buildString {
        val table = weights.getValue(ranges.parameter())
        for ((number, element) in elements.withIndex()) {
            for ((row, column) in orders.getValue(element).withIndex()) {
                val (min, max, mean, sigma) =
                    Statistic.entries.map { table[ranges.position(it, model.species().indexOf(element), column)] }
                // Where a function never varied Kation divides by one, and n2p2 would divide by zero.
                val (upper, spread) = (if (max > min) max else min + 1) to (if (sigma > 0) sigma else 1.0)
                appendLine("${number + 1} ${row + 1} $min $upper $mean $spread")
            }
        }
    }

    private fun weightsOf(element: Species, order: List<Int>): String = buildString {
        for ((k, layer) in networks.networks().single { it.species() == element }.layers().withIndex()) {
            val name = "${networks.name()}/$element/layer$k"
            val rows = weights.getValue("$name.weights").asList().chunked(layer.width())
            val sorted = if (k == 0) order.map(rows::get) else rows
            (sorted.flatten() + weights.getValue("$name.bias").asList()).forEach(::appendLine)
        }
    }

    private fun refuse(reason: String): Nothing = throw KationException("Cannot export the model for n2p2: $reason.")

    private companion object {
        const val NOT_HDNNP = "its energy must be one hdnnp term and nothing else; build it so, or select that term"
    }
}
