// Explicit electrons on eMLP's validation set: static and relaxed errors, and the stability of dynamics.
// ./kation run tests/benchmarks/electron-pairs.main.kts EPOCHS plain|augmented|unseen

import dev.kation.support.KationException
import dev.kation.training.Errors

val all = dataset("../shared/data/emlp/validation.xyz").withElectronPairs()
val variant = args[1]

// Frames 600 to 699 are dimethyl ether.
val (training, heldOut) = all.holdOut { if (variant == "unseen") it in 600..699 else it % 10 == 9 }

val model = potential(H, C, O, Ep) {
    val layers = crateLayers(2, radial, equivariant)
    val x = crate(neighbors(4.angstrom), layers, 64, 16, 8, encoding = oneHot, basis = gaussianBasis(16, 0.angstrom))
    energy("short", mlp(32)(x))
    explicitElectrons()
}.train(training) {
    stage(variant) {
        epochs = args[0].toInt()
        batch = 4.frames
        if (variant != "plain") augment()
        loss {
            coreForces(logCosh(0.05))
            pairForces(logCosh(0.05))
        }
    }
}

fun <T> unlessItFails(work: () -> T): T? = try {
    work()
} catch (_: KationException) {
    null
}

val relaxed = model.calculator().use { calculator ->
    heldOut.nuclei().toList().mapNotNull { frame ->
        unlessItFails { Errors.measure(calculator, Dataset.of(listOf(frame))).forceMae() }
    }
}
println("Static MAE on cores: %.1f meV/Å".format(1e3 * model.test(heldOut).of("core_forces").get().mae()))
println("Relaxed: %.1f meV/Å, with %d failures".format(1e3 * relaxed.average(), heldOut.size() - relaxed.size))

if (variant != "unseen") {
    val jumps = (0..<100 step 10).map { n ->
        val start = heldOut[n].nuclei().inField(0.0, 0.0, 0.0)
        val energies = mutableListOf<Double>()
        unlessItFails {
            model.simulate(start) {
                duration = 500.fs
                thermostat = noseHoover(300.kelvin)
                observe { energies += it.conservedEnergy() / start.size() }
            }
            energies.drop(10).zipWithNext { a, b -> Math.abs(b - a) }.max()
        }
    }
    println("Largest jumps of the conserved energy (eV/atom): ${jumps.map { it?.toFloat() ?: "failed" }}")
}
