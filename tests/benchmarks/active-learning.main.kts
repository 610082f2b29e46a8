// Active learning of water from five frames, with n2p2's potential as the labeller, beside picking frames at random.
// ./kation run tests/benchmarks/active-learning.main.kts

val shared = "../shared/data/n2p2"
val teacher = loadPotential("$shared/H2O_RPBE-D3", "bohr,hartree")
val labeller = teacher.asLabeller()
val box = dataset("$shared/datasets/H2O_RPBE-D3/input.data", "bohr,hartree").filter { it.size() == 48 }
    .maxBy { it.density().let { density -> -Math.abs(density - 1) } }

fun trajectory(of: Potential, length: Time, frames: Int, noise: Long): Run = of.simulate(box) {
    duration = length
    thermostat = langevin(300.kelvin, tau = 0.1.ps)
    frameEvery = length / frames
    onExtrapolation = Alarm.IGNORE
    seed = noise
}

val first = trajectory(teacher, 40.fs, 4, noise = 1).trajectory
val independent = trajectory(teacher, 3.ps, 60, noise = 2).after(0.5.ps)
val student = potential(H, O) {
    val near = neighbors(cutoff = 4.5.angstrom)
    energy("network", mlp(32, 16)(concat(whiten(sphericalBessel(near, nMax = 4)), speciesEmbedding(size = 2))))
    energy("core", zbl(near))
}

for (byChance in listOf(false, true)) {
    val rounds = student.learn(first, labeller) {
        output = "out/active-water-" + if (byChance) "random" else "doubt"
        rounds = 4
        labelsPerRound = 10
        duration = 4.ps
        atRandom = byChance
        train {
            committee(3, subsample = 1.0)
            stage("forces") {
                epochs = 150
                weightDecay(0.1)
                loss { forces(logCosh(0.1)) }
            }
        }
    }
    val errors = rounds.joinToString {
        "%d: %.0f".format(it.frames().size(), 1e3 * it.model().test(independent).forceMae())
    }
    println("Force MAE in meV/Å by labels, picked ${if (byChance) "at random" else "by disagreement"}: $errors")
    if (!byChance) {
        val long = trajectory(rounds.last().model(), 50.ps, 500, noise = 3)
        val intact = long.count { frame -> frame.molecules().all { it.formula == "H2O" } }
        println("$long\nFrames in which every molecule is water: $intact of ${long.trajectory.size()}")
    }
}
