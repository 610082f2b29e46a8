package dev.kation.plot

import kotlin.math.abs
import kotlin.math.ceil
import kotlin.math.floor
import kotlin.math.log10
import kotlin.math.max
import kotlin.math.pow

/** A range that covers some values, with round ticks. [margin] widens it by that fraction at each end. */
internal class Axis(values: Sequence<Double>, private val logarithmic: Boolean, margin: Double) {
    private val low: Double
    private val high: Double

    init {
        val scaled = values.map(::scale).filter(Double::isFinite)
        val least = scaled.minOrNull() ?: 0.0
        val most = scaled.maxOrNull() ?: 1.0
        val isFlat = most - least <= 1e-12 * abs(most)
        val padding = if (isFlat) max(0.5, 0.01 * abs(most)) else margin * (most - least)
        low = if (least == 0.0 && !logarithmic) 0.0 else least - padding
        high = most + padding
    }

    /** From 0 at the low end to 1 at the high end; not finite for a value that the axis cannot show. */
    fun fraction(value: Double): Double = (scale(value) - low) / (high - low)

    fun ticks(): List<Double> = when {
        !logarithmic -> roundSteps(low, high)

        high - low < 0.8 -> roundSteps(10.0.pow(low), 10.0.pow(high))

        high - low > 3 -> roundSteps(low, high).filter { it == floor(it) }.map { 10.0.pow(it) }

        else -> (floor(low).toInt()..ceil(high).toInt())
            .flatMap { decade -> listOf(1, 2, 5).map { it * 10.0.pow(decade) } }
            .filter { fraction(it) in 0.0..1.0 }
    }

    private fun scale(value: Double) = if (logarithmic) log10(value) else value

    private fun roundSteps(from: Double, to: Double): List<Double> {
        val finest = (to - from) / 7
        if (!finest.isFinite()) return emptyList()
        val decade = 10.0.pow(floor(log10(finest)))
        val step = listOf(1, 2, 5).map { it * decade }.firstOrNull { it >= finest } ?: (10 * decade)
        return (ceil(from / step - 1e-9).toLong()..floor(to / step + 1e-9).toLong()).map { it * step }
    }
}
