// FeNNol's second example: an equivariant network whose charges and volumes drive electrostatics and dispersion.
// ./kation run samples/force-field-enhanced.main.kts

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val data = dataset("${__FILE__.absoluteFile.parent}/data/molecules.extxyz").split(validation = 0.1)

val model = potential(H, C, N, O) {
    val near = neighbors(cutoff = 5.angstrom)
    val pairs = allegro(near, width = 32, channels = 8)
    val x = concat(near.sum(pairs * envelope(near)), encode(oneHot))
    val q = chargeCorrection(mlp(32, name = "charges")(x))
    val volumes = softplus(mlp(32, name = "volumes")(x))
    output("charges", q)
    output("volumes", volumes)
    energy("network", near.sum(mlp(32, name = "pairs")(pairs) * envelope(near)))
    energy("coulomb", gaussianCoulomb(q))
    energy("dispersion", drudeOscillators(neighbors(10.angstrom), volumes, exchange = false))
}.train(data) {
    output = "out/force-field-enhanced"
    stage("short range") {
        epochs = if (quick) 1 else 50
        batch = 4.frames
        terms("network")
        loss {
            forces(logCosh(0.1))
            charges(logCosh(0.01))
            output("volumes", logCosh(0.01))
        }
    }
    stage("all terms") {
        epochs = if (quick) 1 else 150
        terms()
    }
}

val errors = model.test(data.validation())
for (label in listOf("forces", "charges", "volumes")) {
    println(
        "%-8s MAE %.4f, and %.4f with a constant per species".format(
            label,
            errors.of(label).get().mae(),
            data.baselineMae(label),
        ),
    )
}
