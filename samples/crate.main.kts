// FeNNol's first example: the CRATE embedding over a repulsive core, on small molecules.
// ./kation run samples/crate.main.kts

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val data = dataset("${__FILE__.absoluteFile.parent}/data/molecules.extxyz").split(validation = 0.1)

val model = potential(H, C, N, O) {
    val near = neighbors(cutoff = 5.angstrom)
    val x = crate(near, crateLayers(2, radial, angular), width = 64, retained = 16, sent = 8, angular = crateAngles(8))
    energy("network", mlp(64, 32)(x))
    energy("core", zbl(near, trainable = true))
}.train(data) {
    output = "out/crate"
    stage("forces") {
        epochs = if (quick) 2 else 150
        batch = 4.frames
        loss {
            forces(logCosh(0.1))
            energy(logCosh(0.01))
        }
    }
}

println(model.test(data.validation()))
println("A constant per species has a force MAE of %.0f meV/Å.".format(1e3 * data.baselineMae("forces")))
