// Runs n2p2's programs.

import java.io.File
import java.nio.file.Files
import kotlin.time.measureTime

val units = "bohr,hartree"

fun copyOf(folder: File): File = Files.createTempDirectory(File("out").apply { mkdirs() }.toPath(), "n2p2-").toFile()
    .also { copy -> folder.listFiles()!!.forEach { copy.resolve(it.name).writeBytes(it.readBytes()) } }

/** Returns the seconds that it took, on one thread. */
fun n2p2(folder: File, program: File, vararg arguments: String): Double = measureTime {
    val command = ProcessBuilder(program.absolutePath, *arguments).directory(folder)
        .redirectErrorStream(true).redirectOutput(folder.resolve("${program.name}.txt"))
    command.environment() += listOf("OMP_NUM_THREADS" to "1", "OPENBLAS_NUM_THREADS" to "1")
    check(command.start().waitFor() == 0) { "$program failed: see $folder" }
}.inWholeMicroseconds / 1e6

/** With one function of the same cutoff, n2p2 does little but start up and search for neighbours. */
fun bareCopyOf(folder: File, model: Potential): File = copyOf(folder).also { bare ->
    val single = radialSet(model.species(), listOf(gaussian(0.1, model.cutoffs().max().angstrom))).distinctBy { it.center() }
    potential(model.species()) { energy("short", hdnnp(single, 1)) }
        .withWeights(mapOf("symmetryFunctions/ranges" to DoubleArray(4 * single.size) { it.toDouble() }))
        .exportN2p2("$bare", units)
}
