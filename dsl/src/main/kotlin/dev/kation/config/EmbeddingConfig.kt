package dev.kation.config

import dev.kation.descriptors.RadialBasis
import dev.kation.descriptors.SpeciesEncoding
import dev.kation.descriptors.Switch
import dev.kation.descriptors.embeddings.AimNet
import dev.kation.descriptors.embeddings.Allegro
import dev.kation.descriptors.embeddings.Ani
import dev.kation.descriptors.embeddings.Crate
import dev.kation.descriptors.embeddings.DeepPot
import dev.kation.descriptors.embeddings.DualConvolution
import dev.kation.descriptors.embeddings.ElementEmbracing
import dev.kation.descriptors.embeddings.HipNn
import dev.kation.descriptors.embeddings.Mace
import dev.kation.descriptors.embeddings.NewtonNet
import dev.kation.descriptors.embeddings.PaiNn
import dev.kation.descriptors.embeddings.PairSchNet
import dev.kation.descriptors.embeddings.SchNet
import dev.kation.dsl.*
import dev.kation.network.AtomNetwork
import dev.kation.network.ResidualNetwork
import dev.kation.structure.Elements
import dev.kation.support.KationException
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

private const val NEIGHBORS = "neighbors"

private fun Wiring.edges(names: List<Text>) =
    edges(names.singleOrNull() ?: throw KationException("Name one block of type neighbors here."))

private fun Wiring.embedding(name: Text): Embedding<Global> = feature(listOf(name)) as? Embedding<Global>
    ?: name.place.fail("'${name.value}' is no embedding; name one, such as a block of type mace.")

@Serializable(with = AniConfig.Reader::class)
internal class AniConfig(val on: List<Text>, val settings: (String) -> Ani) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<Ani, AniConfig>("ani", Ani::class.java, NEIGHBORS, ::AniConfig)
}

@Serializable(with = ElementEmbracingConfig.Reader::class)
internal class ElementEmbracingConfig(val on: List<Text>, val settings: (String) -> ElementEmbracing) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<ElementEmbracing, ElementEmbracingConfig>(
        "elementEmbracing",
        ElementEmbracing::class.java,
        NEIGHBORS,
        ::ElementEmbracingConfig,
    )
}

@Serializable(with = DeepPotConfig.Reader::class)
internal class DeepPotConfig(val on: List<Text>, val settings: (String) -> DeepPot) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<DeepPot, DeepPotConfig>("deepPot", DeepPot::class.java, NEIGHBORS, ::DeepPotConfig)
}

@Serializable(with = SchNetConfig.Reader::class)
internal class SchNetConfig(val on: List<Text>, val settings: (String) -> SchNet) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<SchNet, SchNetConfig>("schNet", SchNet::class.java, NEIGHBORS, ::SchNetConfig)
}

@Serializable(with = AimNetConfig.Reader::class)
internal class AimNetConfig(val on: List<Text>, val settings: (String) -> AimNet) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<AimNet, AimNetConfig>("aimNet", AimNet::class.java, NEIGHBORS, ::AimNetConfig)
}

@Serializable(with = HipNnConfig.Reader::class)
internal class HipNnConfig(val on: List<Text>, val settings: (String) -> HipNn) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<HipNn, HipNnConfig>("hipNn", HipNn::class.java, NEIGHBORS, ::HipNnConfig)
}

@Serializable(with = PaiNnConfig.Reader::class)
internal class PaiNnConfig(val on: List<Text>, val settings: (String) -> PaiNn) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<PaiNn, PaiNnConfig>("paiNn", PaiNn::class.java, NEIGHBORS, ::PaiNnConfig)
}

@Serializable(with = NewtonNetConfig.Reader::class)
internal class NewtonNetConfig(val on: List<Text>, val settings: (String) -> NewtonNet) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<NewtonNet, NewtonNetConfig>(
        "newtonNet",
        NewtonNet::class.java,
        NEIGHBORS,
        ::NewtonNetConfig,
    )
}

@Serializable(with = AllegroConfig.Reader::class)
internal class AllegroConfig(val on: List<Text>, val settings: (String) -> Allegro) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<Allegro, AllegroConfig>("allegro", Allegro::class.java, NEIGHBORS, ::AllegroConfig)
}

@Serializable(with = MaceConfig.Reader::class)
internal class MaceConfig(val on: List<Text>, val settings: (String) -> Mace) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<Mace, MaceConfig>("mace", Mace::class.java, NEIGHBORS, ::MaceConfig)
}

@Serializable(with = CrateConfig.Reader::class)
internal class CrateConfig(val on: List<Text>, val settings: (String) -> Crate) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<Crate, CrateConfig>("crate", Crate::class.java, NEIGHBORS, ::CrateConfig)
}

@Serializable(with = PairSchNetConfig.Reader::class)
internal class PairSchNetConfig(val on: List<Text>, val settings: (String) -> PairSchNet) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<PairSchNet, PairSchNetConfig>(
        "pairSchNet",
        PairSchNet::class.java,
        NEIGHBORS,
        ::PairSchNetConfig,
    )
}

@Serializable(with = DualConfig.Reader::class)
internal class DualConfig(val on: List<Text>, val settings: (String) -> DualConvolution) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(edges(on))

    object Reader : RecordSerializer<DualConvolution, DualConfig>(
        "dualConvolution",
        DualConvolution::class.java,
        NEIGHBORS,
        ::DualConfig,
    )
}

@Serializable
@SerialName("temperatureEmbedding")
private class TemperatureEmbeddingConfig(val input: List<Text>) : BlockConfig() {
    override fun Wiring.build(name: String) = temperatureEmbedding(atoms(input), name)
}

@Serializable(with = RadialBasisConfig.Reader::class)
internal class RadialBasisConfig(val on: List<Text>, val settings: (String) -> RadialBasis) : BlockConfig() {
    override fun Wiring.build(name: String) = radialBasis(edges(on), settings(name), name)

    object Reader : RecordSerializer<RadialBasis, RadialBasisConfig>(
        "radialBasis",
        RadialBasis::class.java,
        NEIGHBORS,
        ::RadialBasisConfig,
    )
}

@Serializable(with = SwitchConfig.Reader::class)
internal class SwitchConfig(val on: List<Text>, val settings: (String) -> Switch) : BlockConfig() {
    override fun Wiring.build(name: String) = envelope(edges(on), settings(name), name)

    object Reader : RecordSerializer<Switch, SwitchConfig>("switch", Switch::class.java, NEIGHBORS, ::SwitchConfig)
}

@Serializable(with = SpeciesMlpConfig.Reader::class)
internal class SpeciesMlpConfig(val on: List<Text>, val settings: (String) -> AtomNetwork) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(atoms(on))

    object Reader : RecordSerializer<AtomNetwork, SpeciesMlpConfig>(
        "speciesMlp",
        AtomNetwork::class.java,
        "input",
        ::SpeciesMlpConfig,
    )
}

@Serializable(with = ResidualConfig.Reader::class)
internal class ResidualConfig(val on: List<Text>, val settings: (String) -> ResidualNetwork) : BlockConfig() {
    override fun Wiring.build(name: String) = settings(name).apply(feature(on))

    object Reader : RecordSerializer<ResidualNetwork, ResidualConfig>(
        "residualNetwork",
        ResidualNetwork::class.java,
        "input",
        ::ResidualConfig,
    )
}

@Serializable
@SerialName("encoding")
private class EncodingConfig(
    val kinds: List<Text>,
    val size: Int = SpeciesEncoding.DEFAULT.size(),
    val trainable: Boolean = false,
) : BlockConfig() {
    override fun Wiring.build(name: String) =
        model.encode(SpeciesEncoding(kinds.map { it.toEnum<SpeciesEncoding.Kind>() }, size, trainable), name)
}

@Serializable
@SerialName("filteredNeighbors")
private class FilteredNeighborsConfig(
    val neighbors: Text,
    val cutoff: Text? = null,
    val from: List<Text>? = null,
    val to: List<Text>? = null,
    val sameMolecule: Boolean? = null,
) : BlockConfig() {
    override fun Wiring.build(name: String) = with(edges(neighbors)) {
        fun species(names: List<Text>?) = names?.map { it.use(Elements::of) } ?: model().species()
        within(cutoff?.use(Length::parse) ?: cutoff().angstrom, species(from), species(to)).run {
            sameMolecule?.let { if (it) withinMolecules() else betweenMolecules() } ?: this
        }
    }
}

@Serializable
@SerialName("layerReadout")
private class LayerReadoutConfig(val input: Text, val hidden: List<Int> = listOf()) : BlockConfig() {
    override fun Wiring.build(name: String) = embedding(input).readOut(name, hidden)
}

@Serializable
@SerialName("vector")
private class VectorConfig(val input: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = vectorOf(embedding(input).tensors(), name)
}

@Serializable
@SerialName("tracelessTensor")
private class TracelessTensorConfig(val input: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = tracelessTensorOf(embedding(input).tensors(), name)
}
