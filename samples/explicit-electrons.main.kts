// Learns how electron pairs move in small molecules, as eMLP does, and with that their dipoles and polarisabilities.
// ./kation run samples/explicit-electrons.main.kts

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val out = "out/explicit-electrons"
val (frames, hydrides) = listOf("pairs", "hydrides")
    .map { dataset("${__FILE__.absoluteFile.parent}/data/$it.extxyz").withElectronPairs() }
val data = frames.split(validation = 0.05)

val model = potential(H, C, N, O, Ep) {
    val near = neighbors(cutoff = 4.angstrom)
    val x =
        crate(
            near,
            crateLayers(2, radial, equivariant),
            width = 48,
            retained = 16,
            sent = 8,
            encoding = oneHot,
            basis = gaussianBasis(16, 0.angstrom),
        )
    energy("short", mlp(32)(x))
    explicitElectrons()
}.train(data) {
    output = out
    stage("all") {
        epochs = if (quick) 30 else 400
        batch = 4.frames
        augment(share = 0.1)
        referenceMolecules(hydrides)
        loss {
            energy(logCosh(0.01))
            coreForces(logCosh(0.05))
            pairForces(logCosh(0.05))
        }
    }
}

val water = hydrides.last()
val response = model.response(water.nuclei())
val debye = 4.80320 // in one e·Å
fun size(vector: DoubleArray): Double = Math.sqrt(vector.sumOf { it * it })
val (dipole, polarizability) = listOf("dipole", "polarizability").map { water.info().getValue(it).numbers() }
val results =
    listOf(
        "Dipole of water (D)" to "%.3f, and in DFT %.3f".format(debye * size(response.dipole()), debye * size(dipole)),
    ) +
        "xyz".mapIndexed { k, axis ->
            "Polarisability along $axis (Å³)" to
                "%.3f, and in DFT %.3f".format(response.polarizability(true)[k][k], polarizability[4 * k])
        }
println(model.test(data.validation()))
results.forEach { (name, values) -> println("$name: $values") }

val run = model.simulate(water.nuclei()) {
    duration = if (quick) 20.fs else 500.fs
    thermostat = noseHoover(300.kelvin)
}

report("Explicit electrons") {
    show(model)
    heading("Water, whose dipole and polarisability were in no loss")
    table(*results.toTypedArray())
    show(response.structure(), model.response(model.relax(water.nuclei()).structure()).infraredSpectrum().plot())
    heading("Dynamics, with the pairs relaxed at each step")
    show(run.energyPlot())
}.save("$out/report.html")
