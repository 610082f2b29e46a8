package example

import dev.kation.dsl.*

/** Trains a small potential for ethylammonium nitrate, and runs it. */
fun main() {
    val frames = dataset("../data/ean.extxyz")
    val data = frames.split(validation = 0.1, seed = 1)

    val model = potential(frames.species()) {
        val near = neighbors(cutoff = 3.5.angstrom)
        energy("short", mlp(32, 16)(concat(whiten(sphericalBessel(near, nMax = 3)), speciesEmbedding(size = 2))))
        energy("core", zbl(near))
    }

    val trained = model.train(data) {
        stage("forces") {
            epochs = 15
            loss { forces(logCosh(0.1)) }
        }
    }
    trained.save("out/model.kation")
    println(trained.test(data.validation))

    val run = trained.simulate(data.first()) {
        duration = 0.25.ps
        thermostat = langevin(300.kelvin)
        output = "out"
    }
    println(run)
}
