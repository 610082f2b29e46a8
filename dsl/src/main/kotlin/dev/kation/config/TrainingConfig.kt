package dev.kation.config

import dev.kation.backend.Backend
import dev.kation.backend.ComputeOptions
import dev.kation.backend.Precision
import dev.kation.data.Dataset
import dev.kation.dsl.Energy
import dev.kation.dsl.TrainingBuilder
import dev.kation.dsl.calibrate
import dev.kation.dsl.train
import dev.kation.model.Potential
import dev.kation.structure.Elements
import kotlinx.serialization.Serializable
import java.nio.file.Path
import kotlin.io.path.nameWithoutExtension

/** A configuration file: the same data, model and stages as in the DSL. */
@Serializable
internal class TrainingConfig(
    val data: Located<DataConfig>,
    val model: Located<ModelConfig>,
    val stages: List<Located<StageConfig>>,
    val output: Text? = null,
    val seed: Long = 1,
    val references: Located<Map<String, Text>>? = null,
    val fitReferences: Boolean = references == null,
    val committee: Located<CommitteeConfig>? = null,
    val bestOf: Located<Int>? = null,
    val calibrate: Boolean = false,
    val backend: Text? = null,
    val precision: Text? = null,
    val threads: Located<Int>? = null,
    val cacheMegabytes: Int? = null,
) {
    fun compute(): ComputeOptions {
        val chosen = ComputeOptions.defaults()
            .withBackend(backend?.toEnum<Backend>() ?: Backend.AUTO)
            .withPrecision(precision?.toEnum<Precision>() ?: Precision.F32)
        return threads?.use(chosen::withThreads) ?: chosen
    }

    fun applyTo(training: TrainingBuilder, stageData: List<Dataset.Split?>, folder: ConfigFolder) {
        training.seed = seed
        training.cacheMegabytes = cacheMegabytes
        references?.use { all ->
            val energies = all.map { (symbol, energy) -> energy.use { Elements.of(symbol) to Energy.parse(it) } }
            training.references(*energies.toTypedArray())
        }
        training.fitReferences = fitReferences
        committee?.use { training.committee(it.members, it.subsample) }
        bestOf?.use(training::bestOf)
        stages.zip(stageData) { stage, data ->
            stage.use { training.stage(it.name, data) { it.applyTo(this, folder) } }
        }
    }
}

@Serializable
internal class CommitteeConfig(val members: Int, val subsample: Double = 0.5)

/** What `kation train` runs: a file's settings, with its data open and its model built. */
internal interface TrainingJob {
    val compute: ComputeOptions
    val output: Path

    /** The data of the last stage. */
    val lastData: Dataset.Split

    fun run(directory: Path, options: ComputeOptions, goOn: Boolean): Potential
}

internal class ConfigJob(path: Path, values: Map<String, String> = emptyMap()) : TrainingJob {
    private val folder = ConfigFolder(path)
    private val config = TreeDecoder(
        parseTree(path).filled(values),
    ).decodeSerializableValue(TrainingConfig.serializer())
    private val data = config.data.use { it.open(folder) }
    private val stageData = config.stages.map { stage -> stage.value.data?.use { it.open(folder) } }
    private val model = config.model.use { model ->
        model.build(folder, data.training()) {
            (stageData.filterNotNull() + data).flatMap { listOf(it.training(), it.validation()) }
                .reduce(Dataset::concat).species()
        }
    }

    override val compute: ComputeOptions = config.compute()
    override val output: Path = config.output?.use(folder::resolve) ?: Path.of("out", path.nameWithoutExtension)

    override val lastData: Dataset.Split = stageData.lastOrNull { it != null } ?: data

    /** The member that [run] would train as this one of its committee. */
    fun runMember(number: Int, directory: Path, options: ComputeOptions): Potential = model.train(data) {
        config.applyTo(this, stageData, folder)
        members = 1
        seed += number
        this.output = "$directory"
        this.compute = options
    }

    val members: Int
        get() = config.committee?.value?.members?.takeIf { it > 1 }
            ?: config.model.place.fail("There is no committee to share out; add, say, committee: {members: 4}.")

    fun calibrated(trained: Potential, options: ComputeOptions): Potential =
        if (config.calibrate) trained.calibrate(lastData.validation(), options) else trained

    override fun run(directory: Path, options: ComputeOptions, goOn: Boolean): Potential {
        val trained = model.train(data) {
            config.applyTo(this, stageData, folder)
            if (config.calibrate && (model.members() * members == 1 || lastData.validation().isEmpty)) {
                config.model.place.fail("'calibrate' needs an ensemble and validation frames; add them, or remove it.")
            }
            this.output = "$directory"
            this.compute = options
            resume = goOn
        }
        if (!config.calibrate) return trained
        return calibrated(trained, options).also { it.save(directory.resolve("model.kation")) }
    }
}
