package dev.kation.progress

import dev.kation.plot.fill
import java.io.PrintStream

/** A bar that redraws itself on a terminal [columns] wide; without one, a line at ever longer intervals. */
internal class ConsoleProgress(private val out: PrintStream, private val columns: Int?) : ProgressDisplay {
    private var nextLineAt = 5.0

    override fun show(snapshot: Snapshot, finished: Boolean) {
        if (columns != null) {
            val filled = (BAR_WIDTH * snapshot.fraction).toInt()
            val bar = "█".repeat(filled) + "░".repeat(BAR_WIDTH - filled)
            val line = printable("${snapshot.title} $bar ${snapshot.describe(finished)}")
            // A line that wraps cannot be redrawn, which no longer matters for the last one.
            val fitted = line.take(columns - 1).padEnd(columns - 1)
            out.print(if (finished) "\r${line.padEnd(columns - 1)}\n" else "\r$fitted")
        } else if (finished || snapshot.seconds >= nextLineAt) {
            nextLineAt = snapshot.seconds + (snapshot.seconds / 4).coerceIn(10.0, 600.0)
            val percent = (100 * snapshot.fraction).toInt()
            out.println(printable("%s %3d%%  %s".fill(snapshot.title, percent, snapshot.describe(finished))))
        }
        out.flush()
    }

    private fun printable(line: String) = line.replace(Regex("\\p{Cntrl}"), " ")

    companion object {
        private const val BAR_WIDTH = 12

        /** Java cannot tell whether standard error is a terminal, so the launcher gives its width, or 0. */
        fun forStandardError(): ConsoleProgress {
            val columns = Integer.getInteger("kation.columns") ?: if (System.console() == null) 0 else 80
            return ConsoleProgress(System.err, columns.takeIf { it > 1 })
        }
    }
}
