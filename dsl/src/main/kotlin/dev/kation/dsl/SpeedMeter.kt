package dev.kation.dsl

import dev.kation.dynamics.History
import dev.kation.dynamics.Observer
import dev.kation.dynamics.Protocol
import dev.kation.dynamics.State
import dev.kation.plot.fill
import dev.kation.plot.readable
import dev.kation.progress.Progress

/** Tells the progress bar of the temperature and the speed, a few times a second. */
internal class SpeedMeter(private val progress: Progress, history: History, private val protocol: Protocol) : Observer {
    private var started = System.nanoTime()
    private var firstTime = Double.NaN
    private var reportedAt = started
    private val plot = { history.temperaturePlot(protocol) }

    override fun observe(state: State) {
        if (firstTime.isNaN()) {
            firstTime = state.time()
            started = System.nanoTime()
        }
        if (System.nanoTime() - reportedAt > 1e8) report(state)
    }

    fun report(state: State, note: String = "") {
        reportedAt = System.nanoTime()
        val nanosecondsPerDay = (state.time() - firstTime) / 1e6 / ((reportedAt - started + 1) / 86_400e9)
        progress.update(
            state.step(),
            "%.0f K, %s ns/day".fill(state.temperature(), nanosecondsPerDay.readable(3)) + note,
            plot,
        )
    }
}
