// Training beside n2p2, on one thread, and the exported potential in n2p2.
// ./kation run tests/benchmarks/n2p2-training.main.kts N2P2/bin ../shared/data/n2p2

@file:Import("n2p2.kts")

import dev.kation.io.FileUnits
import dev.kation.io.Format
import dev.kation.io.StructureFiles
import dev.kation.support.Units
import java.io.File

val (programs, decks) = args.map(::File)

fun rows(file: File) = file.readLines().filter { it.isNotBlank() && !it.startsWith("#") }.map { it.trim().split(Regex(" +")) }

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
val seconds = n2p2(theirs, programs.resolve("nnp-scaling"), "100") + n2p2(theirs, programs.resolve("nnp-train"))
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
n2p2(exported, programs.resolve("nnp-predict"), "0")
val ours = trained.predict(structure, compute(precision = float64))
val energy = rows(exported.resolve("energy.out")).single()[3].toDouble() * Units.HARTREE
val forces = rows(exported.resolve("nnforces.out")).flatMap { it.takeLast(3) }.map { it.toDouble() * Units.HARTREE / Units.BOHR }
val worst = forces.indices.maxOf { Math.abs(forces[it] - ours.forces()[it]) }
println("  Exported, n2p2 differs by %.1e eV/atom and at most %.1e eV/Å".format((energy - ours.energy()) / structure.size(), worst))
listOf(theirs, exported).forEach(File::deleteRecursively)
