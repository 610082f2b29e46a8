package dev.kation.config

import dev.kation.dsl.StageBuilder
import dev.kation.dsl.Time
import dev.kation.dsl.dataset
import dev.kation.dsl.learningRateBelow
import dev.kation.dsl.metricBelow
import dev.kation.dsl.wallTime
import dev.kation.support.KationException
import dev.kation.training.Batching
import kotlinx.serialization.Serializable

/** An entry of `stages`. A key that is left out stays as the stage before had it. */
@Serializable
internal class StageConfig(
    val name: String,
    val data: Located<DataConfig>? = null,
    val epochs: Int? = null,
    val batch: BatchConfig? = null,
    val schedule: Located<ScheduleConfig>? = null,
    val optimizer: Located<OptimizerConfig>? = null,
    val loss: Map<String, Located<LossConfig>>? = null,
    val terms: List<String>? = null,
    val frozen: List<String>? = null,
    val weightDecay: Double? = null,
    val decayed: List<String>? = null,
    val clipNorm: Double? = null,
    val adaptiveClip: Double? = null,
    val averaging: Double? = null,
    val keepBest: Boolean? = null,
    val endWhen: EndConfig? = null,
    val augment: Double? = null,
    val referenceMolecules: Text? = null,
) {
    fun applyTo(stage: StageBuilder, folder: ConfigFolder) {
        augment?.let { stage.augment(it) }
        referenceMolecules?.use { stage.referenceMolecules(dataset(folder.resolve(it))) }
        epochs?.let { stage.epochs = it }
        batch?.let { stage.batch = Batching(it.frames ?: Int.MAX_VALUE, it.atoms ?: Int.MAX_VALUE) }
        schedule?.use { stage.schedule = it.build() }
        optimizer?.use { stage.optimizer = it.build() }
        loss?.let { all ->
            stage.loss {
                for ((label, term) in all) {
                    term.use { output(label, it.build(), it.weight, it.perAtom ?: (label == "energy")) }
                }
            }
        }
        terms?.let { stage.terms(*it.toTypedArray()) }
        frozen?.let {
            stage.unfreezeAll()
            stage.freeze(*it.toTypedArray())
        }
        weightDecay?.let { stage.weightDecay(it, *decayed.orEmpty().toTypedArray()) }
        clipNorm?.let { stage.clipNorm = it }
        adaptiveClip?.let { stage.adaptiveClip = it }
        averaging?.let { stage.averaging = it }
        keepBest?.let { stage.keepBest = it }
        endWhen?.let { end ->
            val events = listOfNotNull(
                end.learningRateBelow?.let(::learningRateBelow),
                end.wallTime?.use { wallTime(Time.parse(it)) },
            ) + end.metricBelow.map { (metric, value) -> metricBelow(metric, value) }
            stage.endWhen(*events.toTypedArray())
        }
    }

    init {
        if (decayed != null && weightDecay == null) throw KationException("'decayed' needs 'weightDecay' beside it.")
    }
}

@Serializable
internal class BatchConfig(val frames: Int? = null, val atoms: Int? = null)

@Serializable
internal class EndConfig(
    val learningRateBelow: Double? = null,
    val metricBelow: Map<String, Double> = emptyMap(),
    val wallTime: Text? = null,
)
