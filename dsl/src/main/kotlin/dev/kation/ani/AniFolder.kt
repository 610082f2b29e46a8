package dev.kation.ani

import dev.kation.descriptors.embeddings.AniTerms
import dev.kation.model.Block
import dev.kation.model.ModelBuilder
import dev.kation.model.Potential
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Elements
import dev.kation.structure.Species
import dev.kation.support.KationException
import dev.kation.support.Units
import java.nio.file.Path
import kotlin.io.path.isDirectory
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.name

/**
 * An ANI model in NeuroChem's files: a folder with `*.params`, `sae_linfit.dat` and `networks/`. With
 * `train0/networks`, `train1/networks` and so on it is an ensemble, and each of those folders is a single model.
 */
internal object AniFolder {
    private const val NETWORKS = "networks"

    fun isFolder(path: Path): Boolean = members(path).isNotEmpty()

    fun load(path: Path): Potential {
        val constants = Assignments(beside(path, "*.params"))
        val species = constants.words("Atyp").map { symbol ->
            Elements.find(symbol).orElseThrow { constants.mistake("Atyp", "holds '$symbol', which is no element") }
        }
        val terms = AniTerms(
            constants.number("EtaR"),
            constants.numbers("ShfR"),
            constants.number("EtaA"),
            constants.numbers("ShfA"),
            constants.number("Zeta"),
            constants.numbers("ShfZ"),
        )
        val offsets = Assignments(beside(path, "sae*.dat"))
        val references = species.associateWith { Units.HARTREE * offsets.number(it.symbol()) }
        val models = members(path).map { folder ->
            member(
                folder,
                species,
                terms,
                constants.number("Rcr"),
                constants.number("Rca"),
            ).withReferenceEnergies(references)
        }
        return (models.singleOrNull() ?: Potential.committee(models)).withProvenance(mapOf("source" to "ANI folder"))
    }

    private fun member(
        folder: Path,
        species: List<Species>,
        terms: AniTerms,
        radial: Double,
        angular: Double,
    ): Potential {
        val pairs = species.size * (species.size + 1) / 2
        val inputs = species.size * terms.radialShifts().size + pairs * terms.angularShifts().size * terms.angles().size
        val networks = species.map { NetworkFile(folder.resolve("ANN-$it.nnf"), it, inputs) }
        return ModelBuilder(species).apply {
            val x = block(Block.named("ani")) { terms.environment(neighbors(radial), neighbors(angular)) }
            energy("ani", SpeciesNetworks(NETWORKS, networks.map { it.network }, Units.HARTREE).apply(x))
        }.build().withWeights(networks.flatMap { it.weights.entries }.associate { "$NETWORKS/${it.key}" to it.value })
    }

    private fun members(path: Path): List<Path> {
        fun holdsNetworks(folder: Path) = folder.isDirectory() && folder.listDirectoryEntries("ANN-*.nnf").isNotEmpty()
        if (!path.isDirectory()) return listOf()
        val own = path.resolve(NETWORKS)
        val numbered = path.listDirectoryEntries("train*").sortedWith(compareBy({ it.name.length }, { it.name }))
        return listOf(own).filter(::holdsNetworks).ifEmpty {
            numbered.map { it.resolve(NETWORKS) }.filter(::holdsNetworks)
        }
    }

    /** A member of an ensemble finds the shared files one folder up. */
    private fun beside(folder: Path, pattern: String): Path {
        val places =
            listOfNotNull(folder, folder.toAbsolutePath().normalize().takeIf { it.name.startsWith("train") }?.parent)
        val found = places.map { it.listDirectoryEntries(pattern).filterNot { file -> file.name.startsWith(".") } }
            .firstOrNull { it.isNotEmpty() }.orEmpty()
        return found.singleOrNull()
            ?: throw KationException(
                "$folder has ${found.size} files named $pattern; give it the one that belongs to it.",
            )
    }
}
