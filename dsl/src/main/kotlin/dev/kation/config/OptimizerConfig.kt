package dev.kation.config

import dev.kation.dsl.adaBelief
import dev.kation.dsl.adam
import dev.kation.training.KalmanFilter
import dev.kation.training.KalmanFilter.DEFAULT
import dev.kation.training.Optimizer
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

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
