// The speed of ANI-2x, CRATE and MACE beside their Python peers, each on all the cores that this process may use.
// ./kation run tests/benchmarks/peers.main.kts PYTHON [WORD]    PYTHON has the peers; WORD chooses rows.

@file:Import("fennol-crate.kts", "timing.kts")

import java.io.File

val shared = "../shared/data"

fun water(name: String, side: Double): Structure =
    dataset("$shared/fennol/md/$name/$name.xyz", cell = Cell.cubic(side)).first()

fun peer(work: String, frames: List<Structure>): Double {
    val file = File.createTempFile("frames", ".extxyz").apply { deleteOnExit() }
    frames.map { Structure(it.species(), it.positions(), it.cell()) }.save(file.path)
    val process = ProcessBuilder(args[0], "tests/peers/peer_speed.py", work, file.path)
        .redirectError(ProcessBuilder.Redirect.DISCARD).start()
    return process.inputReader().readLines().lastOrNull()?.toDoubleOrNull() ?: Double.NaN
}

fun row(name: String, frames: List<Structure>, vararg peers: String, own: () -> Double) {
    if (args.getOrElse(1) { "" } !in name) return
    val ours = own()
    val theirs = peers.map { peer(it, frames) }
    val listed = peers.zip(theirs) { who, time -> "$who %.1f".format(1e3 * time) }.joinToString()
    println("| $name | %.1f | $listed | %.1f |".format(1e3 * ours, theirs.min() / ours))
}

val small = water("watersmall", 18.643)
println("| Work | Kation (ms) | Peer (ms) | Ratio |")
for (box in listOf(small, water("waterbox", 24.662))) {
    row("ANI-2x dynamics, ${box.size()} atoms", listOf(box), "fennol-ani", "torchani") {
        secondsPerCall(stepOf(loadPotential("$shared/ani2x"), box))
    }
}
row("CRATE forces, 648 atoms", listOf(small), "fennol-crate") { secondsPerCall(forcesOf(fennolCrate(H, O), small)) }
row("MACE forces, 648 atoms", listOf(small), "mace") {
    secondsPerCall(forcesOf(potential(H, O) { energy("mace", layerReadout(mace(neighbors(5.angstrom)), 16)) }, small))
}
val aspirin = dataset("$shared/fennol/rmd17_aspirin/train.xyz")[0..99]
row("CRATE training step, 100 aspirins", aspirin.toList(), "fennol-training") {
    val epochs = fennolCrate(H, C, O).train(aspirin) {
        stage("steps") {
            epochs = 40
            batch = 100.frames
            loss { forces(mse) }
        }
    }.history()
    epochs.drop(20).zipWithNext { a, b -> b.seconds() - a.seconds() }.sorted()[9]
}
