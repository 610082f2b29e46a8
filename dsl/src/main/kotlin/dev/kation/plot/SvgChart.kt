package dev.kation.plot

import kotlin.math.max
import kotlin.math.roundToInt

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
internal val PALETTE = listOf("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b4c9a", "#555555")

/** A white picture that scales down with its page. */
internal fun svg(width: Int, height: Int, title: String, content: String): String =
    """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 $width $height" width="$width" height="$height" """ +
        """role="img" aria-label="${escape(title)}" font-family="system-ui,sans-serif" font-size="12" """ +
        """fill="#222" style="max-width:100%;height:auto"><rect width="100%" height="100%" fill="#fff"/>""" +
        "$content</svg>"

/** Roughly how many pixels wide 12-pixel text is. */
internal fun textWidth(text: String): Int = 7 * text.length

internal fun String.shortened(limit: Int): String =
    if (length <= limit) this else take(limit - 1).dropLastWhile { it.isHighSurrogate() } + "…"

/** Draws one plot. */
internal class SvgChart(private val plot: Plot) {
    private val hasBars = plot.series.any { it.mark == Mark.BARS }
    private val xAxis = Axis(
        plot.series.asSequence().flatMap(::horizontalExtent),
        logarithmic = false,
        margin = if (plot.series.all { it.mark == Mark.LINE }) 0.0 else 0.03,
    )
    private val yAxis = Axis(
        plot.series.asSequence().flatMap(::verticalExtent) + listOfNotNull(0.0.takeIf { hasBars }),
        plot.logarithmicY,
        margin = 0.05,
    )
    private val legendRows = layOutLegend()
    private val left = 34 + max(21, yAxis.ticks().maxOfOrNull { textWidth(label(it)) } ?: 0)
    private val top = 34 + 18 * legendRows.size
    private val bottom = max(294, top + 200)

    fun render(): String {
        val content = buildString {
            append("""<text x="$left" y="21" font-size="14" font-weight="600">""")
            append("${escape(plot.title.shortened(56))}</text>")
            appendAxes()
            plot.series.forEachIndexed { index, series ->
                append(drawErrors(series, colour(index)) + draw(series, colour(index)))
            }
            appendLegend()
        }
        return svg(WIDTH, bottom + 46, plot.title, content)
    }

    private fun StringBuilder.appendAxes() {
        for (tick in xAxis.ticks()) {
            append("""<path d="M${x(tick)} ${top}V$bottom" stroke="#e8e8e8"/>""")
            append("""<text x="${x(tick)}" y="${bottom + 16}" text-anchor="middle">${label(tick)}</text>""")
        }
        for (tick in yAxis.ticks()) {
            append("""<path d="M$left ${y(tick)}H$RIGHT" stroke="#e8e8e8"/>""")
            append("""<text x="${left - 6}" y="${y(tick)}" dy="4" text-anchor="end">${label(tick)}</text>""")
        }
        append("""<path d="M$left ${top}V${bottom}H$RIGHT" fill="none" stroke="#777"/>""")
        append("""<text x="${(left + RIGHT) / 2}" y="${bottom + 36}" text-anchor="middle">""")
        append("${escape(plot.xLabel)}</text>")
        append("""<text transform="translate(16 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">""")
        append("${escape(plot.yLabel)}</text>")
    }

    private fun drawErrors(series: Series, colour: String): String {
        val errors = series.errors ?: return ""
        val shown = series.x.indices.filter { yAxis.fraction(series.y[it] - errors[it]).isFinite() }
        fun end(i: Int, side: Int) = "${x(series.x[i])} ${y(series.y[i] + side * errors[i])}"
        if (shown.isEmpty()) return ""
        if (series.mark == Mark.POINTS) {
            return """<path d="${shown.joinToString("") { "M${end(it, -1)}L${end(it, 1)}" }}" stroke="$colour"/>"""
        }
        val outline = shown.map { end(it, 1) } + shown.reversed().map { end(it, -1) }
        return """<path d="${outline.joinToString("L", "M", "z")}" fill="$colour" fill-opacity="0.2"/>"""
    }

    private fun verticalExtent(series: Series): Sequence<Double> = series.y.asSequence() +
        series.errors?.asSequence().orEmpty().flatMapIndexed { i, error ->
            listOf(
                series.y[i] - error,
                series.y[i] + error,
            )
        }

    private fun draw(series: Series, colour: String): String {
        val shown = series.x.indices.filter {
            xAxis.fraction(series.x[it]).isFinite() && yAxis.fraction(series.y[it]).isFinite()
        }
        if (shown.isEmpty()) return ""
        if (series.mark == Mark.BARS) {
            val half = 0.46 * binWidth(series)
            val bars = shown.joinToString("") {
                "M${x(series.x[it] - half)} ${bottom}V${y(series.y[it])}H${x(series.x[it] + half)}V${bottom}z"
            }
            return """<path d="$bars" fill="$colour" fill-opacity="0.8"/>"""
        }
        val pen = """fill="none" stroke="$colour" stroke-linecap="round" stroke-linejoin="round""""
        if (series.mark == Mark.POINTS || shown.size == 1) {
            // One dot per pixel bounds the file's size and loses no outlier.
            val dots = shown.map { "M${x(series.x[it]).roundToInt()} ${y(series.y[it]).roundToInt()}h0" }.distinct()
            val size = if (plot.series.sumOf { it.x.size } > 300 && series.mark == Mark.POINTS) 3 else 6
            return """<path d="${dots.joinToString("")}" $pen stroke-width="$size" stroke-opacity="0.7"/>"""
        }
        val line = shown.joinToString("L", "M") { "${x(series.x[it])} ${y(series.y[it])}" }
        val dashes = if (series.mark == Mark.DASHES) """ stroke-dasharray="5 5"""" else ""
        val width = if (shown.size > 500 || series.mark == Mark.DASHES) 1.0 else 1.8
        return """<path d="$line" $pen stroke-width="$width"$dashes/>"""
    }

    private fun layOutLegend(): List<List<Int>> {
        val rows = mutableListOf<MutableList<Int>>()
        for (index in plot.series.indices.filter { plot.series[it].name.isNotEmpty() }) {
            val fits = rows.isNotEmpty() && (rows.last() + index).sumOf(::legendWidth) <= WIDTH - 70
            if (fits) rows.last() += index else rows += mutableListOf(index)
        }
        return rows
    }

    private fun StringBuilder.appendLegend() = legendRows.forEachIndexed { row, entries ->
        var x = left
        for (index in entries) {
            append("""<rect x="$x" y="${31 + 18 * row}" width="10" height="10" rx="2" fill="${colour(index)}"/>""")
            append("""<text x="${x + 14}" y="${40 + 18 * row}">${escape(legendName(index))}</text>""")
            x += legendWidth(index)
        }
    }

    private fun legendName(index: Int) = plot.series[index].name.shortened(50)

    private fun legendWidth(index: Int) = 28 + textWidth(legendName(index))

    /** Unnamed dashes are guides, such as a diagonal. */
    private fun colour(index: Int) = with(plot.series[index]) {
        if (mark == Mark.DASHES && name.isEmpty()) "#444" else PALETTE[index % PALETTE.size]
    }

    private fun horizontalExtent(series: Series): Sequence<Double> {
        val half = if (series.mark == Mark.BARS) binWidth(series) / 2 else 0.0
        return series.x.asSequence().flatMap { sequenceOf(it - half, it + half) }
    }

    private fun binWidth(series: Series) = if (series.x.size > 1) series.x[1] - series.x[0] else 1.0

    private fun label(tick: Double) = tick.readable(13).replace('-', '−')

    private fun x(value: Double) = tenths(left + xAxis.fraction(value) * (RIGHT - left))

    private fun y(value: Double) = tenths(bottom - yAxis.fraction(value) * (bottom - top))

    private fun tenths(pixels: Double) = Math.round(10 * pixels) / 10.0

    private companion object {
        const val WIDTH = 520
        const val RIGHT = WIDTH - 20
    }
}
