// Whether the ionic-liquid sample's model keeps its bonds for 50 ps, and how well it conserves energy.
// ./kation run tests/benchmarks/stability.main.kts

import dev.kation.neighbors.NeighborList

val model = loadPotential("out/ionic-liquid/model.kation")
val trajectory = model.simulate(dataset("samples/data/box225.extxyz").first()) {
    duration = 50.ps
    thermostat = noseHoover(300.kelvin)
}.trajectory
val species = trajectory.first().species()

fun pairsWithin(frame: Structure, cutoff: Double) = with(NeighborList.edges(frame, cutoff)) {
    (0 until count()).associate { (centers()[it] to neighbors()[it]) to length(it) }
}

val start = pairsWithin(trajectory.first(), 1.7)
val frames = trajectory.toList().map { pairsWithin(it, 3.0) }
for ((kind, limit) in mapOf((C to H) to 1.3, (C to C) to 1.7, (C to N) to 1.7, (N to O) to 1.5, (N to H) to 1.25)) {
    val bonds = start.filter { (pair, length) -> (species[pair.first] to species[pair.second]) == kind && length < limit }
    val longest = frames.maxOf { frame -> bonds.keys.maxOf { frame[it] ?: Double.POSITIVE_INFINITY } }
    println("${bonds.size} ${kind.first}–${kind.second} bonds, at most %.2f Å long in ${frames.size} frames".format(longest))
}

val run = model.simulate(trajectory.last()) {
    timestep = 0.25.fs
    duration = 10.ps
}
println("Drift in NVE at 0.25 fs and ${run.meanTemperature}: %.5f meV/atom/ps".format(run.drift))
println("Force MAE on the 225-atom box: %.1f meV/Å".format(1e3 * model.test(dataset("samples/data/box225.extxyz")).forceMae()))
