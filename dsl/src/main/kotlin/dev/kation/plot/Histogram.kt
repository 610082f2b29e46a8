package dev.kation.plot

import kotlin.math.sqrt

/** Counts the finite [values] in equal bins. */
internal fun histogramOf(title: String, label: String, values: Iterable<Double>): Plot {
    val finite = values.filter(Double::isFinite)
    val low = finite.minOrNull() ?: 0.0
    val span = (finite.maxOrNull() ?: 0.0) - low
    val counts = DoubleArray(if (span > 0) (2 * sqrt(finite.size.toDouble())).toInt().coerceIn(5, 50) else 1)
    finite.forEach { counts[((it - low) / span * counts.size).toInt().coerceIn(counts.indices)]++ }
    val centres = DoubleArray(counts.size) { low + (it + 0.5) * span / counts.size }
    return Plot(title, label, "Count", listOf(Series("", centres, counts, Mark.BARS)))
}
