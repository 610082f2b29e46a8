// The share of a NeuralIL step that is not the model, and the live memory over a million steps.
// ./kation run tests/benchmarks/overhead.main.kts out/ionic-liquid/model.kation

import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Recorder
import dev.kation.dynamics.Simulation
import dev.kation.neighbors.NeighborList
import dev.kation.structure.ForceField
import java.lang.management.ManagementFactory
import kotlin.io.path.Path
import kotlin.system.measureNanoTime

val model = loadPotential(args.single())
val box = dataset("samples/data/box225.extxyz").first()

for (start in listOf(box, box.repeat(2, 2, 2))) {
    val field = model.calculator(compute(threads = 1)).forceField(start)
    // A twin of the model's own list does the same upkeep, where it can be timed.
    val twin = NeighborList(start, model.cutoffs().max(), 1.0)
    var (inField, inTwin) = 0L to 0L
    val timed = ForceField { positions, cell, forces, virial ->
        inTwin += measureNanoTime {
            val searches = twin.searches()
            twin.update(positions, cell)
            if (twin.searches() > searches) twin.edges() // A search waits until its edges are needed.
        }
        val started = System.nanoTime()
        field.evaluate(positions, cell, forces, virial).also { inField += System.nanoTime() - started }
    }
    val simulation = Simulation(start, timed, Protocol(0.5, langevin(300.kelvin)))
    val steps = 1_800_000L / start.size()
    Recorder(Path("out/overhead")).record(simulation, steps, listOf())
    inField = 0
    inTwin = 0
    val step = measureNanoTime { Recorder(Path("out/overhead")).record(simulation, 2 * steps, listOf()) } - inTwin
    val (rest, upkeep) = listOf(step - inField, inTwin).map { 100.0 * it / step }
    println("${start.size()} atoms: integrator and output %.1f %%, neighbour upkeep %.1f %%".format(rest, upkeep))
}

val ion = box.molecules().first { it.formula == "NO3" }
val pair = potential(N, O) { neighbors(3.angstrom).let { energy("springs", it.sum((it.distance() - 1.3).squared())) } }
pair.simulate(ion) {
    steps = 1_000_000
    thermostat = langevin(300.kelvin)
    compute = compute(threads = 1)
    observe(every = 125.ps) {
        val live = ManagementFactory.getMemoryMXBean().apply { gc() }.heapMemoryUsage.used
        println("Step ${it.step()}: %.1f MB live".format(live / 1e6))
    }
}
