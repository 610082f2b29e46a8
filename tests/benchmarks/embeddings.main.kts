// Trains embeddings on aspirin, each for the same number of epochs, and prints their errors and costs.
// ./kation run tests/benchmarks/embeddings.main.kts EPOCHS [NAME...]

import com.sun.management.OperatingSystemMXBean
import java.lang.management.ManagementFactory
import kotlin.system.measureNanoTime

val folder = "../shared/data/fennol/rmd17_aspirin"
val (training, heldOut) = listOf("train", "validation").map { dataset("$folder/$it.xyz") }
val models = mapOf<String, PotentialBuilder.(Neighbors) -> Feature<Atom>>(
    "ANI" to { speciesMlp(64, 32)(standardize(ani(it))) },
    "Element-embracing" to { speciesMlp(64, 32)(standardize(elementEmbracing(it))) },
    "DeepPot-SE" to { speciesMlp(64, 32)(deepPot(it)) },
    "SchNet" to { mlp(32)(schNet(it)) },
    "AIMNet" to { mlp(32)(aimNet(it)) },
    "HIP-NN" to { layerReadout(hipNn(it)) },
    "PaiNN" to { mlp(32)(paiNn(it)) },
    "NewtonNet" to { mlp(32)(newtonNet(it)) },
    "Allegro" to { it.sum(mlp(32)(allegro(it)) * envelope(it)) },
    "MACE" to { layerReadout(mace(it), 16) },
    "CRATE" to { mlp(64, 32)(crate(it)) },
    "Equivariant CRATE" to { mlp(64, 32)(crate(it, crateLayers(2, radial, equivariant))) },
)
val oneThread = compute(threads = 1)

/** Processor time, so that other work on the machine counts for little. */
fun seconds(work: () -> Unit): Double = with(ManagementFactory.getOperatingSystemMXBean() as OperatingSystemMXBean) {
    val start = processCpuTime
    work()
    (processCpuTime - start) / 1e9
}

println("| Embedding | Force MAE (meV/Å) | Training (s) | Forces (µs per atom) |")
for (name in args.drop(1).ifEmpty { models.keys }) {
    var model = potential(H, C, O) { energy("network", models.getValue(name)(neighbors(5.angstrom))) }
    val time = seconds {
        model = model.train(training) {
            compute = oneThread
            stage(name) {
                epochs = args[0].toInt()
                batch = 3.frames
                schedule = oneCycle(peak = 5e-3, warmUp = 0.05)
                loss { forces(logCosh(0.02)) }
            }
        }
    }
    val crowd = pack(heldOut.first() to 30, density = 0.02, clearance = 5.angstrom)
    val cost = model.calculator(oneThread).use { calculator ->
        List(40) { measureNanoTime { calculator.predict(crowd) } }.min() / 1e3 / crowd.size()
    }
    println("| $name | %.1f | %.0f | %.1f |".format(1e3 * model.test(heldOut).forceMae(), time, cost))
}
