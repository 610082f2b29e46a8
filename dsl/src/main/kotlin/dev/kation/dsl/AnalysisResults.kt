package dev.kation.dsl

import dev.kation.analysis.Analysis
import dev.kation.display.View
import dev.kation.display.element
import dev.kation.display.facts
import dev.kation.display.figure
import dev.kation.display.row
import dev.kation.plot.Mark
import dev.kation.plot.Plot
import dev.kation.plot.Series
import dev.kation.support.AtomicFile
import dev.kation.support.Csv
import java.nio.file.Path
import kotlin.io.path.Path

/** One for each kind of curve, with its standard error as a band. */
fun Analysis.plots(): List<Plot> = curves().groupBy { it.title() }.map { (title, curves) ->
    val series = curves.map {
        val mark = if (it.x().size < FEWEST_FOR_A_LINE && it.name() != "fit") Mark.POINTS else Mark.LINE
        Series(it.name(), it.x(), it.y(), mark, it.errors())
    }
    Plot(title, curves[0].xLabel(), curves[0].yLabel(), series)
}

/** The main plot, perhaps under another [name] in the legend. Plots add up: `a.plot() + b.plot()`. */
fun Analysis.plot(name: String? = null): Plot = plots().first().let { plot ->
    plot.copy(series = plot.series.map { Series(name ?: it.name, it.x, it.y, it.mark, it.errors) })
}

/** Writes each plot as SVG and CSV, and the numbers as `estimates.csv`. */
fun Analysis.save(folder: Path) {
    for (plot in plots()) {
        val name = plot.title.lowercase().replace(Regex("[^a-z]+"), "-")
        listOf("svg", "csv").forEach { plot.save(folder.resolve("$name.$it")) }
    }
    val rows = estimates().map { "${Csv.text(it.name())},${it.value()},${it.error()},${Csv.text(it.unit())}\n" }
    AtomicFile.writeText(
        folder.resolve("estimates.csv"),
        "quantity,value,standard_error,unit\n" + rows.joinToString(""),
    )
}

fun Analysis.save(folder: String): Unit = save(Path(folder))

internal fun Analysis.view(): View = notes().map { element("p", it) }
    .fold(row(plots().map(::figure)) + facts(estimates().map { it.name() to it.amount() }), View::plus)

private const val FEWEST_FOR_A_LINE = 12
