package dev.kation.config

import dev.kation.dsl.evidential
import dev.kation.training.LossFunction
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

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
