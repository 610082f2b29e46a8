// Diffusion and conductivity of ethylammonium nitrate, in a box that is packed from single ions.
// ./kation run samples/transport.main.kts [MODEL.kation]    Without a model, it trains one first.

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val samples = __FILE__.absoluteFile.parent
val out = "out/transport"
val temperature = 400.kelvin // at room temperature, the ions hardly leave their cages in so short a run

val model = args.firstOrNull()?.let(::loadPotential) ?: potential(H, C, N, O) {
    val near = neighbors(cutoff = 3.5.angstrom)
    val x = concat(whiten(sphericalBessel(near, nMax = 4)), speciesEmbedding(size = 2))
    energy("short", mlp(64, 32, 16, 16, 16, layerNorm = true)(x))
    energy("core", zbl(near))
}.train(dataset("$samples/data/ean.extxyz")) {
    stage("forces") {
        epochs = if (quick) 15 else 150
        schedule = oneCycle(peak = 5e-3, warmUp = 0.05)
        weightDecay(0.3)
        loss { forces(logCosh(0.1)) }
    }
}

val ions = dataset("$samples/data/box225.extxyz").first().molecules().associateBy { it.formula }
val box = pack(ions.getValue("C2H8N") to 15, ions.getValue("NO3") to 15, density = 1.21, clearance = 2.1.angstrom)

val liquid = model.simulate(box) {
    duration = if (quick) 0.3.ps else 10.ps
    thermostat = langevin(temperature, tau = 0.02.ps) // strong friction takes up the heat of a packed start
}.last

// A gentle thermostat, so that it does not slow the ions.
val run = model.simulate(liquid) {
    duration = if (quick) 1.ps else 100.ps
    thermostat = bussi(temperature, tau = 1.ps)
    frameEvery = 10.fs
    output = out
}

val (cation, anion) = molecules("C2H8N") to molecules("NO3")
val diffusion = run.diffusion(cation) + run.diffusion(anion)
val conductivity = run.conductivity(cation to 1, anion to -1, temperature = temperature)
println(diffusion + conductivity)
(diffusion + conductivity).save(out)

report("Transport in ethylammonium nitrate") {
    show(run)
    heading("Structure")
    show(run.rdf(cation, anion, 9.angstrom) + run.rdf(anion, anion, 9.angstrom))
    heading("Diffusion")
    show(diffusion)
    heading("Conductivity")
    show(conductivity)
}.save("$out/report.html")
