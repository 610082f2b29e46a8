// FeNNol's third example: each atom's charge, dipole and quadrupole, from one equivariant embedding.
// ./kation run samples/multipoles.main.kts

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val data = dataset("${__FILE__.absoluteFile.parent}/data/molecules.extxyz").split(validation = 0.1)
val moments = mapOf("charges" to "e", "atomic_dipoles" to "e·Å", "quadrupoles" to "e·Å²")

val model = potential(H, C, N, O) {
    val x =
        crate(neighbors(cutoff = 5.angstrom), crateLayers(2, radial, equivariant), width = 64, retained = 16, sent = 8)
    val tensors = x.tensors().mix("heads", 16).times(mlp(32, outputs = 16, name = "sizes")(x))
    output("charges", chargeCorrection(mlp(32)(x)))
    output("atomic_dipoles", vectorOf(tensors) / 10)
    output("quadrupoles", tracelessTensorOf(tensors) / 10)
}.train(data) {
    output = "out/multipoles"
    stage("moments") {
        epochs = if (quick) 2 else 200
        batch = 4.frames
        loss { moments.keys.forEach { output(it, logCosh(0.003)) } }
    }
}

val errors = model.test(data.validation())
for ((label, unit) in moments) {
    println(
        "$label: MAE %.4f $unit, against %.4f for a constant".format(
            errors.of(label).get().mae(),
            data.baselineMae(label),
        ),
    )
}
