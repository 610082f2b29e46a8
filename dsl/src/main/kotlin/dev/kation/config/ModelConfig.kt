package dev.kation.config

import dev.kation.data.Dataset
import dev.kation.dsl.Atom
import dev.kation.dsl.Ep
import dev.kation.dsl.Feature
import dev.kation.dsl.Global
import dev.kation.dsl.Neighbors
import dev.kation.dsl.PotentialBuilder
import dev.kation.dsl.loadPotential
import dev.kation.dsl.potential
import dev.kation.graph.Domain
import dev.kation.graph.Ops
import dev.kation.model.Potential
import dev.kation.structure.Elements
import dev.kation.structure.Species
import dev.kation.support.KationException
import kotlinx.serialization.Serializable

/** Either a saved model to train further, or the blocks of a new one. */
@Serializable
internal class ModelConfig(
    val file: Text? = null,
    val units: String? = null,
    val species: List<Text>? = null,
    val blocks: Map<String, Located<BlockConfig>> = emptyMap(),
    val energy: Map<String, Text> = emptyMap(),
    val ensembleEnergy: Map<String, Text> = emptyMap(),
    val outputs: Map<String, Text> = emptyMap(),
) {
    fun build(folder: ConfigFolder, trainingData: Dataset, speciesOfData: () -> List<Species>): Potential {
        if (file != null) {
            if (species != null || (blocks + energy + ensembleEnergy + outputs).isNotEmpty()) {
                throw KationException("The model has both a file and a definition; keep one of them.")
            }
            return file.use { loadPotential(folder.resolve(it), units) }
        }
        return potential(species?.map { it.use(::speciesNamed) } ?: speciesOfData()) {
            val wiring = Wiring(this, trainingData, blocks)
            energy.forEach { (name, block) -> block.use { energy(name, wiring.feature(listOf(block))) } }
            ensembleEnergy.forEach { (name, block) ->
                block.use { ensembleEnergy(name, wiring.feature(listOf(block))) }
            }
            outputs.forEach { (name, block) -> block.use { output(name, wiring.feature(listOf(block))) } }
            wiring.requireAllUsed()
        }
    }
}

internal fun speciesNamed(name: String): Species = if (name == Ep.symbol()) Ep else Elements.of(name)

/** Builds blocks as they are named, each once, so that a file may list them in any order. */
internal class Wiring(
    val model: PotentialBuilder,
    val trainingData: Dataset,
    private val blocks: Map<String, Located<BlockConfig>>,
) {
    private val built = mutableMapOf<String, Any>()
    private val begun = mutableSetOf<String>()

    fun edges(name: Text): Neighbors = block(name) as? Neighbors
        ?: name.place.fail("'${name.value}' is a feature; name a block of type neighbors here.")

    fun feature(names: List<Text>): Feature<Global> =
        features(names).let { it.singleOrNull() ?: dev.kation.model.Feature.concat(it) }

    fun atoms(names: List<Text>): Feature<Atom> =
        model.builder.feature(Ops.broadcast(feature(names).node(), Domain.ATOM))

    /** A file has no types, so these pass for any kind, and the graph checks them as the model is built. */
    @Suppress("UNCHECKED_CAST")
    fun features(names: List<Text>): List<Feature<Global>> = names.map {
        block(it) as? Feature<Global> ?: it.place.fail("'${it.value}' is a list of neighbours; name a feature here.")
    }.ifEmpty { throw KationException("The list of inputs is empty; name a block.") }

    fun requireAllUsed() {
        blocks.entries.find { it.key !in built }?.let { (name, block) ->
            block.place.fail("No energy term or output uses the block '$name'; use it, or remove it.")
        }
    }

    private fun block(name: Text): Any = built.getOrPut(name.value) {
        val config = blocks[name.value] ?: name.place.unknown("block", name.value, blocks.keys)
        if (!begun.add(name.value)) name.place.fail("The block '${name.value}' depends on itself; break the circle.")
        config.use { with(it) { build(name.value) } }
    }
}
