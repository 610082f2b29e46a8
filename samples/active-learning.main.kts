// Learns methanol from a few shaken geometries, by asking PySCF about the frames on which a committee disagrees.
// pip install pyscf ase; ./kation run samples/active-learning.main.kts    Run it again to go on after an interruption.

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val samples = __FILE__.absoluteFile.parent
val methanol = dataset("$samples/data/molecules.extxyz").first { it.size() == 6 && C in it.species() }
val random = java.util.Random(1)
fun shaken(): DoubleArray = methanol.positions().map { it + 0.05 * random.nextGaussian() }.toDoubleArray()
val start = Dataset.of(List(if (quick) 1 else 5) { Sampling.unlabelled(methanol, shaken()) })

val rounds = potential(H, C, O) {
    val near = neighbors(cutoff = 3.5.angstrom)
    energy("network", mlp(32, 16)(concat(sphericalBessel(near, nMax = 3), speciesEmbedding(size = 2))))
    energy("core", zbl(near))
}.learn(start, labelCommand("python3", "$samples/pyscf_labeller.py")) {
    output = "out/active-learning"
    rounds = if (quick) 1 else 6
    labelsPerRound = if (quick) 2 else 6
    duration = 2.ps
    lookEvery = 5.fs
    thermostat = langevin(500.kelvin, tau = 0.1.ps)
    train {
        stage("forces") {
            epochs = if (quick) 10 else 300
            loss { forces(logCosh(0.1)) }
        }
    }
}

// Each committee is judged on the frames that were labelled after it, which were chosen for being hard.
for ((earlier, later) in rounds.zipWithNext()) {
    val unseen = later.frames()[earlier.frames().size()..<later.frames().size()]
    println(
        "With %2d labels: force MAE %.0f meV/Å on the next ones".format(
            earlier.frames().size(),
            1e3 * earlier.model().test(unseen).forceMae(),
        ),
    )
}
