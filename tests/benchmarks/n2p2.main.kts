// Kation beside n2p2, on one thread: speed, training time, and an exported potential.
// ./kation run tests/benchmarks/n2p2.main.kts N2P2/bin ../shared/data/n2p2 [speed|training]

import dev.kation.dynamics.Protocol
import dev.kation.dynamics.Simulation
import dev.kation.dynamics.Thermostat
import dev.kation.io.FileUnits
import dev.kation.io.Format
import dev.kation.io.StructureFiles
import dev.kation.support.Units
import java.io.File
import java.nio.file.Files
import kotlin.time.measureTime

val (programs, decks) = args.take(2).map { File(it).absoluteFile }
val parts = args.drop(2).ifEmpty { listOf("speed", "training") }
val units = "bohr,hartree"
val work: File = Files.createTempDirectory("kation-n2p2").toFile()

fun copyOf(folder: File): File = Files.createTempDirectory(work.toPath(), "deck").toFile().also { copy ->
    folder.listFiles()!!.forEach { copy.resolve(it.name).writeBytes(it.readBytes()) }
}

/** Runs one of n2p2's programs, and returns the seconds that it took. */
fun n2p2(folder: File, program: String, vararg arguments: String): Double = measureTime {
    val command = ProcessBuilder("${programs.resolve(program)}", *arguments).directory(folder)
        .redirectErrorStream(true).redirectOutput(folder.resolve("$program.txt"))
    command.environment() += listOf("OMP_NUM_THREADS" to "1", "OPENBLAS_NUM_THREADS" to "1")
    check(command.start().waitFor() == 0) { "$program failed: see $folder" }
}.inWholeMicroseconds / 1e6

fun rows(file: File) = file.readLines().filter { it.isNotBlank() && !it.startsWith("#") }.map { it.trim().split(Regex(" +")) }

fun speed(name: String) {
    val model = loadPotential("${decks.resolve(name)}", units)
    val start = dataset("${decks.resolve("$name/input.data")}", units).first()
    // With one function of the same cutoff, n2p2 does little but start up and search for neighbours.
    val bare = copyOf(decks.resolve(name))
    val single = radialSet(model.species(), listOf(gaussian(0.1, model.cutoffs().max().angstrom))).distinctBy { it.center() }
    potential(model.species()) { energy("short", hdnnp(single, 1)) }
        .withWeights(mapOf("symmetryFunctions/ranges" to DoubleArray(4 * single.size) { it.toDouble() }))
        .exportN2p2("$bare", units)
    val full = copyOf(decks.resolve(name))
    val simulations = listOf(float32, float64).map { precision ->
        val field = model.calculator(compute(simd, precision, threads = 1)).forceField(start)
        Simulation(start, field, Protocol(0.5, Thermostat.Langevin(300.0, 1e3))).apply { runTo(30, listOf()) }
    }
    val rounds = List(5) {
        listOf(n2p2(full, "nnp-predict", "0"), n2p2(bare, "nnp-predict", "0")) +
            simulations.map { measureTime { it.runTo(it.state().step() + 10, listOf()) }.inWholeMicroseconds / 1e7 }
    }
    val (all, search, ours32, ours64) = List(4) { k -> rounds.map { 1e6 * it[k] / start.size() }.sorted()[2] }
    println("$name, µs per atom: n2p2 %.0f after %.0f for its search; Kation %.1f in float32, %.1f in float64".format(all - search, search, ours32, ours64))
    println("  %.1f and %.1f times as fast".format((all - search) / ours32, (all - search) / ours64))
}

fun training() {
    val source = decks.resolve("datasets/H2O_RPBE-D3")
    val data = dataset("${source.resolve("input.data")}", units).holdOut { it % 5 == 4 }
    val theirs = copyOf(source)
    var frame = 0
    theirs.resolve("input.data").writeText(
        source.resolve("input.data").readText().replace(Regex("(?m)^begin.*")) { "begin set=" + if (frame++ % 5 == 4) "test" else "train" },
    )
    // The deck is a quick test: with its own share of forces per epoch, n2p2 stays near 400 meV/Å.
    val deck = source.resolve("input.nn").readText().replace(Regex("(?m)^epochs +\\S+"), "epochs 10")
    theirs.resolve("input.nn").writeText(deck.replace(Regex("(?m)^(short_force_fraction) +\\S+"), "$1 0.041"))
    val seconds = n2p2(theirs, "nnp-scaling", "100") + n2p2(theirs, "nnp-train")
    val best = rows(theirs.resolve("learning-curve.out")).minOf { it[10].toDouble() } * Units.HARTREE / Units.BOHR
    println("n2p2, 10 epochs of its Kalman filter: test force RMSE %.0f meV/Å at best, in %.0f s".format(1e3 * best, seconds))

    val functions = dev.kation.n2p2.N2p2.functions(source.toPath(), units)
    val started = System.nanoTime()
    val trained = potential(H, O) { energy("short", hdnnp(functions, 25, 25)) }.train(data.training()) {
        compute = compute(threads = 1)
        stage("forces") {
            epochs = 10
            optimizer = kalman()
            loss { forces(mse) }
        }
    }
    val taken = (System.nanoTime() - started) / 1e9
    println("Kation, 10 epochs of its own: %.0f meV/Å, in %.0f s".format(1e3 * trained.test(data.validation()).forceRmse(), taken))

    val exported = copyOf(source).also { trained.exportN2p2("$it", units) }
    val structure = data.validation().last()
    StructureFiles.write(exported.resolve("input.data").toPath(), listOf(structure), Format.N2P2, FileUnits.parse(units))
    n2p2(exported, "nnp-predict", "0")
    val ours = trained.predict(structure, compute(precision = float64))
    val energy = rows(exported.resolve("energy.out")).single()[3].toDouble() * Units.HARTREE
    val forces = rows(exported.resolve("nnforces.out")).flatMap { it.takeLast(3) }.map { it.toDouble() * Units.HARTREE / Units.BOHR }
    val worst = forces.indices.maxOf { Math.abs(forces[it] - ours.forces()[it]) }
    println("  Exported, n2p2 differs by %.1e eV/atom and at most %.1e eV/Å".format((energy - ours.energy()) / structure.size(), worst))
}

if ("speed" in parts) listOf("H2O_RPBE-D3", "Ethylbenzene_SCAN").forEach(::speed)
if ("training" in parts) training()
check(work.deleteRecursively())
