package dev.kation.dsl

import dev.kation.analysis.RadialDistribution
import dev.kation.data.Dataset
import dev.kation.display.View
import dev.kation.display.facts
import dev.kation.display.row
import dev.kation.display.structureView
import dev.kation.dynamics.History
import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Thermostat
import dev.kation.plot.Mark
import dev.kation.plot.Plot
import dev.kation.plot.Series
import dev.kation.plot.fill
import dev.kation.plot.readable
import dev.kation.structure.Species
import dev.kation.structure.Structure

/**
 * A finished simulation.
 *
 * @property last the final frame, with velocities: another run can go on from it
 * @property isComplete false if it was interrupted
 */
class Run internal constructor(
    val protocol: Protocol,
    val trajectory: Dataset,
    val last: Structure,
    val history: History,
    val isComplete: Boolean,
) {
    val duration: Time get() = timeOf(last)

    val meanTemperature: Temperature get() = history.samples().map { it.temperature() }.average().kelvin

    /** The slope of the conserved energy, in meV per atom per ps. */
    val drift: Double get() = history.drift() * 1e6 / last.size()

    /** The frames from [time] on, which leaves out the equilibration. */
    fun after(time: Time): Dataset = trajectory.filter { timeOf(it) >= time }

    fun rdf(
        centre: Species,
        neighbor: Species,
        range: Length = RadialDistribution.DEFAULT_RANGE.angstrom,
        bins: Int = RadialDistribution.DEFAULT_BINS,
    ): RadialDistribution = trajectory.rdf(centre, neighbor, range, bins)

    fun temperaturePlot(): Plot = history.temperaturePlot(protocol)

    fun energyPlot(): Plot {
        val samples = history.samples()
        fun change(name: String, energy: (History.Sample) -> Double) =
            samples.series(name) { 1000 * (energy(it) - energy(samples[0])) / last.size() }
        val series = listOf(change("potential") { it.potential() }, change("conserved") { it.conserved() })
        return Plot("Energy", TIME_LABEL, "Change (meV/atom)", series)
    }

    internal fun view(): View = row(listOf(structureView(trajectory), summary()))

    override fun toString(): String = summary().toString()

    private fun summary() = facts(
        listOf(
            "Simulated" to
                "$duration in steps of ${protocol.timestep().fs}" + if (isComplete) "" else ", then interrupted",
            "Atoms" to last.size(),
            "Frames" to trajectory.size(),
            "Thermostat" to when (val bath = protocol.thermostat()) {
                is Thermostat.None -> "none"
                is Thermostat.Langevin -> "Langevin, ${bath.temperature().kelvin}, τ = ${bath.tau().fs}"
                is Thermostat.NoseHoover -> "Nosé–Hoover, ${bath.temperature().kelvin}, τ = ${bath.tau().fs}"
            },
            "Mean temperature" to "%.1f K".fill(meanTemperature.kelvins),
            "Drift of the conserved energy" to "${drift.readable(2)} meV/atom/ps",
        ),
    )

    private fun timeOf(frame: Structure) = frame.info().getValue("time_fs").numbers()[0].fs
}

private const val TIME_LABEL = "Time (ps)"

internal fun History.temperaturePlot(protocol: Protocol): Plot {
    val samples = samples()
    val ends = listOfNotNull(samples.firstOrNull(), samples.lastOrNull())
    val target = ends.series("", Mark.DASHES) { protocol.thermostat().target().orElse(Double.NaN) }
    return Plot("Temperature", TIME_LABEL, "Temperature (K)", listOf(samples.series("") { it.temperature() }, target))
}

private fun List<History.Sample>.series(name: String, mark: Mark = Mark.LINE, value: (History.Sample) -> Double) =
    Series(name, map { it.time().fs.picoseconds }.toDoubleArray(), map(value).toDoubleArray(), mark)
