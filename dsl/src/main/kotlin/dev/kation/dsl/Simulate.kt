package dev.kation.dsl

import dev.kation.data.Dataset
import dev.kation.dynamics.History
import dev.kation.dynamics.Observer
import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Recorder
import dev.kation.dynamics.Simulation
import dev.kation.dynamics.State
import dev.kation.io.ReadOptions
import dev.kation.model.Potential
import dev.kation.model.TemperatureInput
import dev.kation.plot.fill
import dev.kation.plot.readable
import dev.kation.progress.Progress
import dev.kation.progress.withProgress
import dev.kation.structure.Structure
import dev.kation.support.KationException
import java.nio.file.Path
import java.util.UUID
import kotlin.io.path.Path
import kotlin.io.path.exists

/** Runs molecular dynamics from [start]. If it is interrupted, the result holds what was done. */
fun Potential.simulate(start: Structure, settings: SimulationBuilder.() -> Unit): Run {
    val builder = SimulationBuilder().apply(settings)
    if (builder.resume && builder.output == null) throw KationException("Resuming needs the output folder; name it.")
    val folder = Path(builder.output ?: "${System.getProperty("java.io.tmpdir")}/kation-run-${UUID.randomUUID()}")
    val protocol = builder.protocol()
    val run = withProgress("Dynamics", builder.totalSteps()) { progress ->
        withSimulation(
            builder,
            atBathTemperature(builder.constrained(prepared(Dataset.of(listOf(start))).first().nuclei()), protocol),
            protocol,
            folder,
        ) {
                simulation,
                recorder,
            ->
            simulation.lookOnlyEvery(builder.stride(recorder))
            val meter = SpeedMeter(progress, recorder.history(), protocol)
            val go = if (builder.resume) recorder::resume else recorder::record
            val outcome = go(simulation, builder.totalSteps(), builder.observers() + meter)
            val stopped = "; stopped" + builder.output?.let { ", see $it" }.orEmpty()
            meter.report(simulation.state(), if (outcome.complete()) "" else stopped)
            Run(protocol, folder, simulation.state().frame(), outcome)
        }
    }
    // An open data set outlives its file.
    if (builder.output == null) folder.toFile().walkBottomUp().forEach { if (!it.delete()) it.deleteOnExit() }
    return run
}

/** A structure's own temperature is that of an earlier run, so the thermostat's replaces it. */
private fun Potential.atBathTemperature(start: Structure, protocol: Protocol): Structure {
    val target = protocol.thermostat().target()
    val isRead = TemperatureInput.isReadBy(this)
    if (target.isEmpty || !(isRead || TemperatureInput.KEY in start.info())) return start
    if (!protocol.anneals()) return start.at(target.asDouble.kelvin)
    if (isRead) {
        throw KationException("A model that depends on the temperature cannot be annealed; run each temperature apart.")
    }
    return with(start) { Structure(species(), positions(), cell(), columns(), info() - TemperatureInput.KEY, origin()) }
}

private fun Potential.withSimulation(
    builder: SimulationBuilder,
    start: Structure,
    protocol: Protocol,
    folder: Path,
    work: (Simulation, Recorder) -> Run,
): Run = calculator(builder.compute).use { whole ->
    val recorder = builder.recorder(folder, whole)
    if (builder.slowTerms.isEmpty()) return@use work(Simulation(start, whole.forceField(start), protocol), recorder)
    val slow = selectTerms(builder.slowTerms).withReferenceEnergies(species().associateWith { 0.0 })
    val fast = (terms() - builder.slowTerms.toSet()).ifEmpty {
        throw KationException("All of the energy terms ${terms()} are slow; leave one out, or shorten the time step.")
    }
    slow.calculator(builder.compute).use { rarely ->
        selectTerms(fast).calculator(builder.compute).use { often ->
            work(Simulation(start, often.forceField(start), rarely.forceField(start), protocol), recorder)
        }
    }
}

/** The trajectory in a run's folder. One in DCD takes its atoms from the run's last frame. */
internal fun trajectoryIn(folder: Path): Dataset {
    if (!folder.resolve(Recorder.DCD).exists()) return Dataset.open(folder.resolve(Recorder.TRAJECTORY))
    val last = Dataset.open(folder.resolve(Recorder.FINAL)).first()
    val kept = last.columns() - setOf("forces", "velocities")
    return Dataset.open(folder.resolve(Recorder.DCD), ReadOptions.DEFAULT.withSpecies(last.species())).map {
        val info = it.info() + last.info().filterKeys { key -> key == "unwrapped" || key == "total_charge" }
        Structure(it.species(), it.positions(), it.cell(), kept, info, it.origin())
    }
}

/** Tells the progress bar of the temperature and the speed, a few times a second. */
private class SpeedMeter(private val progress: Progress, history: History, private val protocol: Protocol) : Observer {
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
