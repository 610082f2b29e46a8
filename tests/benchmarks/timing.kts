// What the benchmarks share.

import dev.kation.backend.ComputeOptions
import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Simulation
import kotlin.system.measureNanoTime

/** One step of Langevin dynamics, with the upkeep of its neighbour list. */
fun stepOf(model: Potential, start: Structure, options: ComputeOptions = compute()): () -> Unit {
    val simulation = Simulation(start, model.calculator(options).forceField(start), Protocol(0.5, langevin(300.kelvin)))
    return { simulation.runTo(simulation.state().step() + 1, listOf()) }
}

/** For models with random weights, whose dynamics would not last. */
fun forcesOf(model: Potential, at: Structure): () -> Unit {
    val field = model.calculator().forceField(at)
    val (positions, forces) = at.positions() to at.positions()
    return { field.evaluate(positions, at.cell(), forces, null) }
}

/** The mean over one round of so many seconds. */
fun round(call: () -> Unit, seconds: Double = 0.5): Double {
    var (calls, nanoseconds) = 0 to 0L
    while (nanoseconds < 1e9 * seconds) nanoseconds += measureNanoTime(call).also { calls++ }
    return nanoseconds / 1e9 / calls
}

/** The median of each case's rounds. Cases take turns, so that their ratios survive a busy machine. */
fun inTurns(vararg cases: () -> Double, turns: Int = 9, warmUp: Int = 6): List<Double> {
    val rounds = List(warmUp + turns) { cases.map { it() } }.drop(warmUp)
    return cases.indices.map { case -> rounds.map { it[case] }.sorted()[turns / 2] }
}

fun timed(call: () -> Unit): () -> Double = { round(call) }

/** A program that answers each line with one number. */
class Server(vararg command: String) : AutoCloseable {
    private val process = ProcessBuilder(*command).redirectError(ProcessBuilder.Redirect.DISCARD).start()

    /** Null if the program has failed. */
    fun ask(question: Any = ""): Double? = runCatching {
        process.outputWriter().append("$question\n").flush()
        generateSequence(process.inputReader()::readLine).firstNotNullOf(String::toDoubleOrNull)
    }.getOrNull()

    override fun close() = process.destroy()
}
