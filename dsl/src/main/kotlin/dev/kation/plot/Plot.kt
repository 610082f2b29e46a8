package dev.kation.plot

import dev.kation.support.AtomicFile
import dev.kation.support.Csv
import dev.kation.support.KationException
import java.nio.file.Path
import kotlin.io.path.Path
import kotlin.io.path.extension

/** How a series is drawn. The x values of [BARS] are the centres of equal bins. */
enum class Mark { LINE, DASHES, POINTS, BARS }

/**
 * Points with a name for the legend; an empty name is left out of it. Non-finite points are not drawn.
 *
 * @property errors of y, drawn as a band around a line and as bars on points
 */
class Series(
    val name: String,
    val x: DoubleArray,
    val y: DoubleArray,
    val mark: Mark = Mark.LINE,
    val errors: DoubleArray? = null,
) {
    init {
        if (x.size != y.size || (errors ?: y).size != y.size) {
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
        val hasErrors = series.any { it.errors != null }
        val header = listOfNotNull("series", xLabel, yLabel, "standard error".takeIf { hasErrors })
        appendLine(header.joinToString(",", transform = Csv::text))
        for (one in series) {
            val name = Csv.text(one.name)
            for (i in one.x.indices) {
                val error = if (hasErrors) "," + (one.errors?.get(i)?.takeIf { it.isFinite() } ?: "") else ""
                appendLine("$name,${one.x[i]},${one.y[i]}$error")
            }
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
