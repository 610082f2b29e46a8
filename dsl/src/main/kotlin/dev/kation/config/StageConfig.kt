package dev.kation.config

import dev.kation.dsl.StageBuilder
import dev.kation.dsl.Time
import dev.kation.dsl.adaBelief
import dev.kation.dsl.adam
import dev.kation.dsl.cosine
import dev.kation.dsl.dataset
import dev.kation.dsl.epochCycle
import dev.kation.dsl.evidential
import dev.kation.dsl.learningRateBelow
import dev.kation.dsl.metricBelow
import dev.kation.dsl.oneCycle
import dev.kation.dsl.wallTime
import dev.kation.support.KationException
import dev.kation.training.Batching
import dev.kation.training.KalmanFilter
import dev.kation.training.KalmanFilter.DEFAULT
import dev.kation.training.LossFunction
import dev.kation.training.Optimizer
import dev.kation.training.Schedule
import kotlinx.serialization.SerialName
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
                    term.use {
                        output(
                            label,
                            it.build(),
                            it.weight,
                            it.perAtom ?: (label == "energy"),
                        )
                    }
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

@Serializable
internal sealed class ScheduleConfig {
    abstract fun build(): Schedule

    @Serializable
    @SerialName("constant")
    class Constant(val rate: Double) : ScheduleConfig() {
        override fun build() = Schedule.Constant(rate)
    }

    @Serializable
    @SerialName("exponential")
    class Exponential(val start: Double, val decay: Double) : ScheduleConfig() {
        override fun build() = Schedule.Exponential(start, decay)
    }

    @Serializable
    @SerialName("cosine")
    class Cosine(val start: Double, val end: Double = 0.0) : ScheduleConfig() {
        override fun build() = cosine(start, end)
    }

    @Serializable
    @SerialName("oneCycle")
    class OneCycle(
        val peak: Double,
        val warmUp: Double = 0.3,
        val start: Double = peak / 25,
        val end: Double = peak /
            1e4,
    ) : ScheduleConfig() {
        override fun build() = oneCycle(peak, warmUp, start, end)
    }

    @Serializable
    @SerialName("epochCycle")
    class EpochCycle(val low: Double = 1e-3, val peak: Double = 1e-2, val end: Double = 1e-5) : ScheduleConfig() {
        override fun build() = epochCycle(low, peak, end)
    }

    @Serializable
    @SerialName("reduceOnPlateau")
    class ReduceOnPlateau(val start: Double, val factor: Double = 0.5, val patience: Int = 10) : ScheduleConfig() {
        override fun build() = Schedule.ReduceOnPlateau(start, factor, patience)
    }
}

@Serializable
internal sealed class OptimizerConfig {
    abstract fun build(): Optimizer

    @Serializable
    @SerialName("adam")
    class Adam(val beta1: Double = 0.9, val beta2: Double = 0.999, val epsilon: Double = 1e-8) : OptimizerConfig() {
        override fun build() = adam(beta1, beta2, epsilon)
    }

    @Serializable
    @SerialName("adaBelief")
    class AdaBelief(val beta1: Double = 0.9, val beta2: Double = 0.999, val epsilon: Double = 1e-16) :
        OptimizerConfig() {
        override fun build() = adaBelief(beta1, beta2, epsilon)
    }

    @Serializable
    @SerialName("kalman")
    class Kalman(
        val streams: Int = DEFAULT.streams(),
        val epsilon: Double = DEFAULT.epsilon(),
        val q0: Double = DEFAULT.q0(),
        val qTau: Double = DEFAULT.qTau(),
        val qMin: Double = DEFAULT.qMin(),
        val eta: Double = DEFAULT.eta(),
        val etaTau: Double = DEFAULT.etaTau(),
        val etaMax: Double = DEFAULT.etaMax(),
    ) : OptimizerConfig() {
        override fun build() = KalmanFilter(streams, epsilon, q0, qTau, qMin, eta, etaTau, etaMax)
    }

    @Serializable
    @SerialName("sgd")
    class Sgd(val momentum: Double = 0.0) : OptimizerConfig() {
        override fun build() = Optimizer.Sgd(momentum)
    }
}

@Serializable
internal sealed class LossConfig {
    var weight: Double = 1.0
    var perAtom: Boolean? = null

    abstract fun build(): LossFunction

    @Serializable
    @SerialName("mse")
    class Mse : LossConfig() {
        override fun build(): LossFunction = LossFunction.mse()
    }

    @Serializable
    @SerialName("mae")
    class Mae : LossConfig() {
        override fun build(): LossFunction = LossFunction.mae()
    }

    @Serializable
    @SerialName("huber")
    class Huber(val delta: Double) : LossConfig() {
        override fun build(): LossFunction = LossFunction.huber(delta)
    }

    @Serializable
    @SerialName("logCosh")
    class LogCosh(val scale: Double) : LossConfig() {
        override fun build(): LossFunction = LossFunction.logCosh(scale)
    }

    @Serializable
    @SerialName("ensembleNll")
    class EnsembleNll : LossConfig() {
        override fun build(): LossFunction = LossFunction.ensembleNll()
    }

    @Serializable
    @SerialName("crps")
    class Crps : LossConfig() {
        override fun build(): LossFunction = LossFunction.crps()
    }

    @Serializable
    @SerialName("evidential")
    class Evidential(val evidence: String, val penalty: Double = 0.01) : LossConfig() {
        override fun build() = evidential(evidence, penalty)
    }
}
