// The longer runs by which embeddings are judged.
// ./kation run tests/benchmarks/accuracy.main.kts aspirin|fennol|ean EPOCHS, or water PICOSECONDS

@file:Import("fennol-crate.kts")

import dev.kation.analysis.Curve
import java.io.File
import kotlin.time.measureTimedValue

val shared = "../shared/data"
val (work, length) = args[0] to args[1].toInt()

fun judge(model: Potential, training: Dataset, heldOut: Dataset, frames: Int, peak: Double, decay: Double) {
    val (trained, time) = measureTimedValue {
        model.train(training) {
            stage(work) {
                epochs = length
                batch = frames.frames
                schedule = oneCycle(peak, warmUp = 0.05)
                weightDecay(decay)
                loss { forces(logCosh(0.02)) }
            }
        }
    }
    println("Force MAE %.1f meV/Å after %s s".format(1e3 * trained.test(heldOut).forceMae(), time.inWholeSeconds))
}

fun equivariantCrate(elements: List<Species>, cutoff: Length): Potential = potential(elements) {
    energy("network", mlp(64, 32)(crate(neighbors(cutoff), crateLayers(3, radial, equivariant), width = 64, sent = 8)))
}

val (aspirin, unseen) = listOf("train", "validation").map { dataset("$shared/fennol/rmd17_aspirin/$it.xyz") }
when (work) {
    "aspirin" -> judge(equivariantCrate(aspirin.species(), 5.angstrom), aspirin, unseen, 3, 5e-3, 0.01)

    "fennol" -> judge(fennolCrate(H, C, O), aspirin, unseen, 6, 2e-3, 0.0)

    "ean" -> {
        val (training, heldOut) = dataset("$shared/neuralil/ean_validation.xyz").holdOut { it % 5 == 4 }
        val model = potential(training.species()) {
            energy("mace", layerReadout(mace(neighbors(4.angstrom), 16, radialHidden = listOf(16)), 16))
        }
        judge(model, training, heldOut, 1, 2e-2, 0.0)
        // `mvn verify` rebuilds this file.
        val published = loadPotential("tests/target/neuralil-published.kation")
        println("The published NeuralIL: %.1f meV/Å".format(1e3 * published.test(heldOut).forceMae()))
    }

    "water" -> {
        val folder = "$shared/fennol/md/watersmall"
        val box = dataset("$folder/watersmall.xyz", cell = Cell.cubic(18.643)).first()
        val run = loadPotential("$shared/ani2x").simulate(box) {
            duration = length.ps
            thermostat = langevin(300.kelvin, tau = 0.1.ps)
            frameEvery = 10.fs
        }
        val own = run.after(length.ps / 4).rdf(O, O, 9.angstrom, bins = 180).curve()
        val rows = File("$folder/gr.dat.ref").readLines().drop(1).map { it.split(" ").map(String::toDouble) }
        val (r, g) = List(2) { column -> DoubleArray(rows.size) { rows[it][column] } }
        for (curve in listOf(own, Curve.exact("O–O", "reference", "r", "g", r, g))) {
            println("%s: a peak of %.2f at %.3f Å".format(curve.name(), curve.y().max(), curve.peak()))
        }
    }
}
