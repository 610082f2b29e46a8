package dev.kation.display

import dev.kation.plot.Plot
import dev.kation.plot.escape
import dev.kation.plot.readable

/** A piece of a page that needs no internet. [toString] gives what a place without HTML shows instead. */
class View internal constructor(internal val markup: String, private val text: String = "") {
    operator fun plus(other: View): View = View(markup + other.markup, "$text\n${other.text}".trim())

    /** The piece with its style sheet. The last two classes keep Jupyter from typesetting text between dollars. */
    fun toHtml(): String = """<style>$STYLE</style><div class="kation tex2jax_ignore mathjax_ignore">$markup</div>"""

    override fun toString(): String = text
}

private val STYLE by lazy { resource("style.css") }

internal fun resource(name: String): String = checkNotNull(View::class.java.getResource(name)).readText()

internal fun element(tag: String, text: String): View = View("<$tag>${escape(text)}</$tag>", text)

internal fun figure(plot: Plot): View = View("<figure>${plot.toSvg()}</figure>", plot.toString())

/** Side by side, as far as the page is wide enough. */
internal fun row(views: List<View>): View = View(
    views.joinToString("", """<div class="kation-row">""", "</div>") { "<div>${it.markup}</div>" },
    views.joinToString("\n"),
)

/** Names, each with its value. */
internal fun facts(rows: List<Pair<String, Any?>>): View = View(
    rows.joinToString("", "<table>", "</table>") { (name, value) ->
        "<tr>${cell("th", name)}${cell("td", value)}</tr>"
    },
    rows.joinToString("\n") { (name, value) -> "$name: ${shown(value)}" },
)

internal fun table(header: List<String>, rows: List<List<Any?>>): View {
    val head = header.withIndex().joinToString("") { (column, name) ->
        cell("th", name, isNumber = rows.any { it.getOrNull(column) is Number })
    }
    val body = rows.joinToString("") { row -> row.joinToString("", "<tr>", "</tr>") { cell("td", it, it is Number) } }
    return View(
        "<table><thead><tr>$head</tr></thead><tbody>$body</tbody></table>",
        (listOf(header) + rows).joinToString("\n") { it.joinToString("\t", transform = ::shown) },
    )
}

private fun cell(tag: String, value: Any?, isNumber: Boolean = false): String =
    "<$tag${if (isNumber) """ class="kation-number"""" else ""}>${escape(shown(value))}</$tag>"

private fun shown(value: Any?): String = when (value) {
    is Double -> value.readable()
    is Float -> value.toDouble().readable()
    else -> value?.toString().orEmpty()
}
