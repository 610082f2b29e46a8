package dev.kation.dsl

import dev.kation.backend.ComputeOptions
import dev.kation.data.Dataset
import dev.kation.dynamics.History
import dev.kation.dynamics.Observer
import dev.kation.dynamics.Probe
import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Recorder
import dev.kation.dynamics.Simulation
import dev.kation.dynamics.State
import dev.kation.dynamics.Thermostat
import dev.kation.model.Potential
import dev.kation.plot.fill
import dev.kation.plot.readable
import dev.kation.progress.Progress
import dev.kation.progress.withProgress
import dev.kation.structure.Structure
import dev.kation.support.KationException
import java.nio.file.Path
import java.util.UUID
import kotlin.io.path.Path
import kotlin.math.abs
import kotlin.math.ceil

fun langevin(temperature: Temperature, tau: Time = Thermostat.Langevin.DEFAULT_TAU.fs): Thermostat =
    Thermostat.Langevin(temperature.kelvins, tau.femtoseconds)

fun noseHoover(
    temperature: Temperature,
    tau: Time = Thermostat.NoseHoover.DEFAULT_TAU.fs,
    chainLength: Int = Thermostat.NoseHoover.DEFAULT_CHAIN_LENGTH,
): Thermostat = Thermostat.NoseHoover(temperature.kelvins, tau.femtoseconds, chainLength)

/** The settings of [simulate]. */
@KationDsl
class SimulationBuilder internal constructor() {
    var timestep: Time = 0.5.fs

    /** Give this or [steps]. It is rounded up to whole steps. */
    var duration: Time? = null
    var steps: Long? = null

    /** Without one, the energy is constant. */
    var thermostat: Thermostat? = null

    /** Draws new velocities. By default they are the structure's own, or else drawn for the thermostat. */
    var initialTemperature: Temperature? = null

    /** Overrides the temperature at which the run counts as blown up. */
    var maxTemperature: Temperature? = null
    var seed: Long = 0

    /** The folder for `trajectory.extxyz`, `final.extxyz` and `thermo.csv`. Without one, no file remains. */
    var output: String? = null

    /** By default every 100 steps, or often enough for 50 frames. */
    var frameEvery: Time? = null
    var thermoEvery: Time? = null

    /** Adds each energy term to `thermo.csv`, at the cost of a prediction per row. */
    var reportTerms: Boolean = false
    var compute: ComputeOptions = ComputeOptions.defaults()

    private val observers = mutableListOf<Pair<Time?, Observer>>()

    /** Calls [action] at the start, and then after every step or at the given interval. */
    fun observe(every: Time? = null, action: (State) -> Unit) {
        observers += every to Observer(action)
    }

    internal fun observers(): List<Observer> =
        observers.map { (every, observer) -> Observer.every(every?.let(::stepsIn) ?: 1, observer) }

    internal fun protocol(): Protocol {
        val basic = Protocol(timestep.femtoseconds, thermostat ?: Thermostat.NONE).withSeed(seed)
        val drawn = initialTemperature?.let { basic.withInitialTemperature(it.kelvins) } ?: basic
        return maxTemperature?.let { drawn.withMaxTemperature(it.kelvins) } ?: drawn
    }

    internal fun totalSteps(): Long = listOfNotNull(steps, duration?.let(::stepsIn)).singleOrNull()
        ?: throw KationException("A simulation needs either a duration or steps; write, say, duration = 1.ps.")

    internal fun recorder(folder: Path, probes: List<Probe>): Recorder = Recorder(
        folder,
        frameEvery?.let(::stepsIn) ?: (totalSteps() / 50).coerceIn(1, Recorder.DEFAULT_FRAME_INTERVAL),
        thermoEvery?.let(::stepsIn) ?: Recorder.DEFAULT_THERMO_INTERVAL,
        probes,
    )

    private fun stepsIn(time: Time): Long {
        val exact = time / timestep
        if (!(exact >= 0 && exact < 1e18)) {
            throw KationException(
                "$time is no number of steps of $timestep; give a positive time.",
            )
        }
        return if (abs(exact - Math.round(exact)) < 1e-6) Math.round(exact) else ceil(exact).toLong()
    }
}

/** Runs molecular dynamics from [start]. If it is interrupted, the result holds what was done. */
fun Potential.simulate(start: Structure, settings: SimulationBuilder.() -> Unit): Run {
    val builder = SimulationBuilder().apply(settings)
    val protocol = builder.protocol()
    val steps = builder.totalSteps()
    if (steps < 0) throw KationException("Cannot run $steps steps; give zero or more.")
    val folder = Path(builder.output ?: "${System.getProperty("java.io.tmpdir")}/kation-run-${UUID.randomUUID()}")
    val history = History()
    val (last, isComplete) = withProgress("Dynamics", steps) { progress ->
        calculator(builder.compute).use { calculator ->
            val recorder = builder.recorder(
                folder,
                listOfNotNull(
                    Probe.termEnergies(calculator).takeIf {
                        builder.reportTerms
                    },
                ),
            )
            val simulation = Simulation(start, calculator.forceField(start), protocol)
            val meter = SpeedMeter(progress, history, protocol)
            val isComplete = recorder.record(simulation, steps, builder.observers() + history + meter)
            meter.report(
                simulation.state(),
                if (isComplete) {
                    ""
                } else {
                    builder.output?.let { "; stopped, see $it" }
                        ?: "; stopped"
                },
            )
            simulation.state().frame() to isComplete
        }
    }
    val trajectory = Dataset.open(folder.resolve(Recorder.TRAJECTORY))
    // An open data set outlives its file.
    if (builder.output == null) folder.toFile().walkBottomUp().forEach { if (!it.delete()) it.deleteOnExit() }
    return Run(protocol, trajectory, last, history, isComplete)
}

/** Tells the progress bar of the temperature and the speed, a few times a second. */
private class SpeedMeter(private val progress: Progress, history: History, private val protocol: Protocol) : Observer {
    private val started = System.nanoTime()
    private var reportedAt = started
    private val plot = { history.temperaturePlot(protocol) }

    override fun observe(state: State) {
        if (System.nanoTime() - reportedAt > 1e8) report(state)
    }

    fun report(state: State, note: String = "") {
        reportedAt = System.nanoTime()
        val nanosecondsPerDay = state.time() / 1e6 / ((reportedAt - started) / 86_400e9)
        progress.update(
            state.step(),
            "%.0f K, %s ns/day".fill(state.temperature(), nanosecondsPerDay.readable(3)) + note,
            plot,
        )
    }
}
