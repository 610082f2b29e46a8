package dev.kation.config

import dev.kation.dsl.cosine
import dev.kation.dsl.epochCycle
import dev.kation.dsl.oneCycle
import dev.kation.training.Schedule
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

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
        val end: Double = peak / 1e4,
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
