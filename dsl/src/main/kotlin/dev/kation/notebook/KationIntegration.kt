package dev.kation.notebook

import dev.kation.display.View
import dev.kation.display.figure
import dev.kation.dsl.DISPLAYABLE
import dev.kation.dsl.viewOf
import dev.kation.plot.Plot
import dev.kation.plot.escape
import dev.kation.progress.ProgressDisplay
import dev.kation.progress.Snapshot
import dev.kation.support.Internal
import org.jetbrains.kotlinx.jupyter.api.FieldValue
import org.jetbrains.kotlinx.jupyter.api.KotlinKernelHost
import org.jetbrains.kotlinx.jupyter.api.MimeTypedResult
import org.jetbrains.kotlinx.jupyter.api.SubtypeRendererTypeHandler
import org.jetbrains.kotlinx.jupyter.api.libraries.JupyterIntegration
import java.util.UUID

/** What the Kotlin kernel loads on finding Kation on its class path: the imports and the displays. */
@Internal
class KationIntegration : JupyterIntegration() {
    override fun Builder.onLoaded() {
        import("dev.kation.dsl.*")
        for (type in DISPLAYABLE) {
            addRenderer(SubtypeRendererTypeHandler(type) { _, field -> FieldValue(field.value?.let(::output), null) })
        }
        beforeCellExecution { ProgressDisplay.create = { CellProgress(this) } }
    }
}

/** A plot goes out as an image, which viewers show even in a notebook that they do not trust. */
private fun output(value: Any): MimeTypedResult {
    val rich = if (value is Plot) "image/svg+xml" to value.toSvg() else "text/html" to viewOf(value)?.toHtml().orEmpty()
    return MimeTypedResult(mapOf(rich, "text/plain" to value.toString()))
}

/** A bar and a live plot in one output, which is replaced about once a second. */
private class CellProgress(private val host: KotlinKernelHost) : ProgressDisplay {
    private val id = UUID.randomUUID().toString()
    private var shownAt: Double? = null

    override fun show(snapshot: Snapshot, finished: Boolean) {
        val previous = shownAt
        if (!finished && previous != null && snapshot.seconds < previous + 0.9) return
        shownAt = snapshot.seconds
        val status = snapshot.describe(finished)
        val bar = View(
            """<div class="kation-progress"><b>${escape(snapshot.title)}</b>""" +
                """<progress value="${snapshot.fraction}"></progress>""" +
                """<span style="white-space:pre-wrap">${escape(status)}</span></div>""",
            "${snapshot.title} $status",
        )
        val view = snapshot.plot?.let { bar + figure(it()) } ?: bar
        if (previous == null) host.display(output(view), id) else host.updateDisplay(output(view), id)
    }
}
