// The speed of dynamics on each back end, and how it scales. Cases take turns, so that their ratios survive a busy machine.
// ./kation run tests/benchmarks/backends.main.kts [MODEL]

import dev.kation.backend.ComputeOptions
import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Simulation
import dev.kation.dynamics.Thermostat

val model = loadPotential(args.firstOrNull() ?: "out/ionic-liquid/model.kation")
val box = dataset("samples/data/box225.extxyz").first()

class Case(val name: String, repeat: List<Int>, options: ComputeOptions) {
    val start = box.repeat(repeat[0], repeat[1], repeat[2])
    val simulation =
        Simulation(start, model.calculator(options).forceField(start), Protocol(0.5, Thermostat.Langevin(300.0, 1e3)))
    val rounds = mutableListOf<Double>()

    /** Microseconds per atom and step, neighbour-list upkeep included. The first rounds warm up. */
    val median get() = rounds.drop(2).sorted().let { it[it.size / 2] }

    fun round() {
        val (first, started) = simulation.state().step() to System.nanoTime()
        while (System.nanoTime() - started < 5e8) simulation.runTo(simulation.state().step() + 10, listOf())
        rounds += (System.nanoTime() - started) / 1e3 / (simulation.state().step() - first) / start.size()
    }
}

val (small, medium, large) = listOf(listOf(1, 1, 1), listOf(2, 2, 2), listOf(5, 5, 4))
val one = compute(simd, threads = 1)
val graph = compute(tensorflow, threads = 1)
val cases = listOf(
    Case("SIMD", small, one),
    Case("TensorFlow", small, graph),
    Case("TensorFlow with XLA", small, graph.withXla(true)),
    Case("SIMD", medium, one),
    Case("TensorFlow", medium, graph),
    Case("SIMD, float64", medium, one.withPrecision(float64)),
    Case("SIMD, two threads", medium, one.withThreads(2)),
    Case("SIMD", large, one),
)
repeat(11) { cases.forEach { it.round() } }

for (case in cases) println("%-22s %6d atoms %7.2f µs per atom and step".format(case.name, case.start.size(), case.median))
val time = cases.map { it.median }
println("TensorFlow at its best over SIMD: %.1f at 225 atoms, %.1f at 1,800".format(minOf(time[1], time[2]) / time[0], time[4] / time[3]))
println("Time per atom at 22,500 atoms over that at 1,800: %.2f".format(time[7] / time[3]))
println("One thread over two: %.2f".format(time[3] / time[6]))
