package dev.kation.n2p2

import dev.kation.descriptors.symmetry.Rescaling
import dev.kation.descriptors.symmetry.SymmetryFunctions
import dev.kation.model.ModelBuilder
import dev.kation.model.Potential
import dev.kation.network.Activation
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Species
import dev.kation.support.KationException

internal val ACTIVATIONS: Map<String, Activation> = mapOf(
    "l" to Activation.IDENTITY,
    "t" to Activation.TANH,
    "s" to Activation.SIGMOID,
    "p" to Activation.SOFTPLUS,
    "r" to Activation.RELU,
    "g" to Activation.GAUSSIAN,
    "c" to Activation.COSINE,
    "S" to Activation.REVERSE_SIGMOID,
    "e" to Activation.DECAY,
    "h" to Activation.SQUARE,
)

private val ALIASES = mapOf(
    "symfunction" to "symfunction_short",
    "nnp_generation" to "nnp_type",
    "nnp_type_gen" to "nnp_type",
    "nnp_gen" to "nnp_type",
    "short_force_fraction" to "force_fraction",
)

private val GENERATIONS = listOf(2, 4).flatMap { n ->
    listOf("$n", "${n}G", "${n}G-HDNNP").map { it to (n == 4) }
}.toMap()

private const val MOST_NODES = 2000
private const val MOST_LAYERS = 100

/** The model of Behler and Parrinello, and nothing else: all that an n2p2 folder can hold. */
internal fun hdnnpModel(species: List<Species>, functions: SymmetryFunctions, networks: SpeciesNetworks): Potential =
    ModelBuilder(species).apply { energy("short", networks.apply(functions.apply(this))) }.build()

/** An `input.nn`. It remembers which keywords were asked for, so that the others can be named. */
internal class Deck(lines: List<Words>, private val file: String, val units: ModelUnits) {
    private val keywords = lines.groupBy { line -> line[0].lowercase().let { ALIASES[it] ?: it } }
    private val asked = mutableSetOf<String>()

    val isFourthGeneration: Boolean = find("nnp_type")?.let { line ->
        GENERATIONS[line[1]] ?: line.place.unknown("kind of potential", line[1], GENERATIONS.keys)
    } ?: false

    val species: List<Species> = require("elements").let { line ->
        val listed = (1 until maxOf(2, line.size)).map(line::element)
        if (listed.distinct().size != (find("number_of_elements")?.count(1) ?: listed.size) ||
            listed.distinct() != listed
        ) {
            line.place.fail("These elements are not 'number_of_elements' different ones; mend one of the two.")
        }
        listed.sortedBy { it.atomicNumber() }
    }

    private val normalization = listOf("mean_energy", "conv_energy", "conv_length").let { names ->
        if (names.none(::has)) return@let listOf(0.0, 1.0, 1.0)
        val place = require("conv_energy").place
        if (isFourthGeneration) place.fail("Kation cannot read a normalised 4G deck; train it without normalisation.")
        names.map { require(it).number(1) }.takeIf { it[1] > 0 && it[2] > 0 }
            ?: place.fail("conv_energy and conv_length must be positive.")
    }

    /** n2p2's internal units, in eV and in Å. */
    val energyUnit: Double = units.energy / normalization[1]
    val lengthUnit: Double = units.length / normalization[2]

    val functions: SymmetryFunctions = SymmetryFunctions(sortedFunctions(this), rescaling())

    val networks: SpeciesNetworks =
        SpeciesNetworks("networks", species.map { network(it, "short", if (isFourthGeneration) 1 else 0) }, energyUnit)

    /** In eV. */
    val references: Map<Species, Double> =
        species.associateWith { (normalization[0] + (forElement("atom_energy", it)?.number(2) ?: 0.0)) * units.energy }

    /** The short-range model, with weights that are still to be drawn or read. */
    fun model(): Potential {
        if (isFourthGeneration) fail("is a 4G deck, which Kation runs but does not train; write the model in the DSL")
        return hdnnpModel(species, functions, networks).withReferenceEnergies(references)
    }

    fun requireFor(keyword: String, element: Species): Words =
        forElement(keyword, element) ?: fail("lacks '$keyword $element'; add it")

    fun all(keyword: String): List<Words> = keywords[keyword.also(asked::add)].orEmpty()

    fun has(keyword: String): Boolean = all(keyword).isNotEmpty()

    fun find(keyword: String): Words? = only(all(keyword))

    fun require(keyword: String): Words = find(keyword) ?: fail("lacks the keyword '$keyword'; add it")

    fun elementAt(line: Words, index: Int): Species = line.element(index).also {
        if (it !in species) line.place.fail("$it is not among the elements $species; add it there, or mend this line.")
    }

    /** The first line of each keyword that nothing has asked for. */
    fun unused(): List<Words> = keywords.filterKeys { it !in asked }.values.map { it.first() }

    private fun fail(message: String): Nothing = throw KationException("$file $message.")

    private fun only(lines: List<Words>) = lines.firstOrNull()?.also { first ->
        lines.find { it.all.drop(1) != first.all.drop(1) }?.place
            ?.fail("'${first[0]}' has another value on line ${first.place.line}; keep one.")
    }

    private fun forElement(keyword: String, element: Species) = only(
        all(keyword).filter {
            elementAt(it, 1) == element
        },
    )

    private fun rescaling(): Rescaling {
        val (scale, center) = has("scale_symmetry_functions") to has("center_symmetry_functions")
        val kind = when {
            scale && center -> Rescaling.Kind.SCALE_AND_CENTER
            scale -> Rescaling.Kind.SCALE
            center -> Rescaling.Kind.CENTER
            has("scale_symmetry_functions_sigma") -> Rescaling.Kind.SIGMA
            else -> Rescaling.Kind.NONE
        }
        val (low, high) = find("scale_min_short") to find("scale_max_short")
        return (low ?: high)?.place?.blame { Rescaling(kind, low?.number(1) ?: 0.0, high?.number(1) ?: 1.0) }
            ?: Rescaling(kind)
    }

    fun network(element: Species, role: String, moreInputs: Int): SpeciesNetworks.Network {
        /** The element's own line, or else the global one, and where its values start. */
        fun setting(name: String): Pair<Words, Int> {
            val global = find("global_${name}_$role")
            return forElement("element_${name}_$role", element)?.let { it to 2 }
                ?: ((global ?: require("global_${name}_$role")) to 1)
        }
        val hidden = setting("hidden_layers").let { (line, first) -> line.count(first, 0..MOST_LAYERS) }
        fun <T> values(name: String, count: Int, read: (Words, Int) -> T) = setting(name).let { (line, first) ->
            if (line.size - first != count) {
                line.place.fail("$hidden hidden layers of $element need $count values here.")
            }
            List(count) { read(line, first + it) }
        }
        val widths = if (hidden == 0) {
            emptyList()
        } else {
            values("nodes", hidden) { line, at -> line.count(at, 1..MOST_NODES) }
        }
        val activations = values("activation", hidden + 1) { line, at ->
            ACTIVATIONS[line[at]] ?: line.place.unknown("activation", line[at], ACTIVATIONS.keys)
        }
        val inputs = functions.of(element).size
        if (inputs == 0) fail("has no symmetry function for $element; add some")
        return SpeciesNetworks.Network(
            element,
            inputs + moreInputs,
            (widths + 1).zip(activations, SpeciesNetworks::Layer),
        )
    }
}
