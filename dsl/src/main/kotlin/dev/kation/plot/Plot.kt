package dev.kation.plot

import dev.kation.support.AtomicFile
import dev.kation.support.Csv
import dev.kation.support.KationException
import java.nio.file.Path
import kotlin.io.path.Path
import kotlin.io.path.extension

/** How a series is drawn. The x values of [BARS] are the centres of equal bins. */
enum class Mark { LINE, DASHES, POINTS, BARS }

/** Points with a name for the legend; an empty name is left out of it. Non-finite points are not drawn. */
class Series(val name: String, val x: DoubleArray, val y: DoubleArray, val mark: Mark = Mark.LINE) {
    init {
        if (x.size != y.size) {
            throw KationException("The series '$name' has ${x.size} x and ${y.size} y values; give as many of each.")
        }
    }
}

/** A chart. It displays itself in a notebook, goes into a report, or is saved. Labels include the unit. */
data class Plot(
    val title: String,
    val xLabel: String,
    val yLabel: String,
    val series: List<Series>,
    val logarithmicY: Boolean = false,
) {
    /** Both plots' series on this one's axes. */
    operator fun plus(other: Plot): Plot = copy(series = series + other.series)

    fun toSvg(): String = SvgChart(this).render()

    /** One row per point. */
    fun toCsv(): String = buildString {
        appendLine(listOf("series", xLabel, yLabel).joinToString(",", transform = Csv::text))
        for (one in series) {
            val name = Csv.text(one.name)
            one.x.indices.forEach { appendLine("$name,${one.x[it]},${one.y[it]}") }
        }
    }

    /** Writes the picture to an `.svg` file, or its numbers to a `.csv` file. */
    fun save(path: Path) {
        val text = when (path.extension.lowercase()) {
            "svg" -> toSvg()
            "csv" -> toCsv()
            else -> throw KationException("Cannot save a plot as $path; end the name with .svg or .csv.")
        }
        AtomicFile.writeText(path, text)
    }

    fun save(path: String): Unit = save(Path(path))

    override fun toString(): String = "Plot '$title' of $yLabel against $xLabel"
}
