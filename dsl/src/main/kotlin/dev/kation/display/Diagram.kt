package dev.kation.display

import dev.kation.plot.escape
import dev.kation.plot.shortened
import dev.kation.plot.svg
import dev.kation.plot.textWidth

internal class Box(val title: String, val detail: String, val kind: Kind, val inputs: List<Box>) {
    enum class Kind(val fill: String, val outline: String) {
        GIVEN("#ffffff", "#888888"),
        FIXED("#f0f0f0", "#888888"),
        TRAINED("#dcecf7", "#0072b2"),
        RESULT("#fbe9dc", "#d55e00"),
    }

    val column: Int = inputs.maxOfOrNull { it.column + 1 } ?: 0
}

/** Boxes in columns from left to right. An arrow that skips a column gets its own place there, to cross no box. */
internal class Diagram(private val boxes: List<Box>) {
    /** A box, or its arrow passing through a later column. */
    private data class Place(val box: Box, val column: Int) {
        val isBox = column == box.column
        val sources get() = (if (isBox) box.inputs else listOf(box)).map { Place(it, column - 1) }
    }

    private val rows = mutableMapOf<Place, Int>()
    private val widths = (0..boxes.maxOf { it.column }).map { column ->
        // Titles are bold.
        16 + boxes.filter { it.column == column }.flatMap(::lines).maxOf(::textWidth) * 8 / 7
    }

    init {
        for (column in widths.indices) {
            val passing = boxes.filter { it.column > column }.flatMap { it.inputs }.filter { it.column < column }
            val places = (boxes.filter { it.column == column } + passing).distinct().map { Place(it, column) }
            var free = 0
            for ((place, wanted) in places.map {
                it to (it.sources.minOfOrNull(rows::getValue) ?: 0)
            }.sortedBy { it.second }) {
                rows[place] = maxOf(free, wanted).also { free = it + 1 }
            }
        }
    }

    fun toSvg(): String {
        val content = rows.keys.joinToString("") { arrowsInto(it) + if (it.isBox) draw(it) else "" }
        return svg(
            left(widths.size) - GAP + MARGIN,
            (rows.values.max() + 1) * ROW_HEIGHT,
            "The model's blocks",
            content,
        )
    }

    private fun arrowsInto(place: Place): String {
        val (x, y) = left(place.column) to middle(place)
        val ending = if (place.isBox) "m-5 -4l5 4l-5 4" else "h${widths[place.column]}"
        return place.sources.joinToString("") {
            val rise = y - middle(it)
            val curve = "M${x - GAP} ${middle(it)}c${GAP / 2} 0 ${GAP / 3} $rise ${GAP - 6} ${rise}h6"
            """<path d="$curve$ending" fill="none" stroke="#777" stroke-width="1.2"/>"""
        }
    }

    private fun draw(place: Place): String {
        val (title, detail) = lines(place.box).map(::escape)
        val (x, y, width) = listOf(left(place.column), middle(place), widths[place.column])
        return """<rect x="$x" y="${y - 21}" width="$width" height="42" rx="6" fill="${place.box.kind.fill}" """ +
            """stroke="${place.box.kind.outline}"/><g text-anchor="middle">""" +
            """<text x="${x + width / 2}" y="${y - 3}" font-weight="600">$title</text>""" +
            """<text x="${x + width / 2}" y="${y + 13}" font-size="11" fill="#555">$detail</text></g>"""
    }

    private fun lines(box: Box) = listOf(box.title, box.detail).map { it.shortened(24) }

    private fun left(column: Int) = MARGIN + widths.take(column).sum() + column * GAP

    private fun middle(place: Place) = rows.getValue(place) * ROW_HEIGHT + ROW_HEIGHT / 2

    private companion object {
        const val MARGIN = 4
        const val GAP = 36
        const val ROW_HEIGHT = 56
    }
}
