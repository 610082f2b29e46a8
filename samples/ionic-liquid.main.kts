// From DFT forces to dynamics of ethylammonium nitrate, with a NeuralIL model.
// Run it with: ./kation run samples/ionic-liquid.main.kts

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val samples = __FILE__.absoluteFile.parent
val out = "out/ionic-liquid"

val data = dataset("$samples/data/ean.extxyz").split(validation = 0.1, seed = 1)
val box = dataset("$samples/data/box225.extxyz")

val readout = mlp(64, 32, 16, 16, 16, layerNorm = true)

val model = potential(H, C, N, O) {
    val near = neighbors(cutoff = 3.5.angstrom)
    val x = concat(whiten(sphericalBessel(near, nMax = 4)), speciesEmbedding(size = 2))
    energy("short", readout(x))
    energy("core", zbl(near))
}

val trained = model.train(data) {
    stage("forces") {
        epochs = if (quick) 15 else 150
        schedule = oneCycle(peak = 5e-3, warmUp = 0.05)
        weightDecay(0.3) // so few frames are soon learned by heart
        keepBest = false // the validation frames then have no say in the model
        loss { forces(logCosh(0.1)) }
    }
}
trained.save("$out/model.kation")

val errors = trained.test(data.validation())
println(errors)

val run = trained.simulate(box.first()) {
    timestep = 0.5.fs
    duration = if (quick) 1.ps else 20.ps
    thermostat = noseHoover(300.kelvin, tau = 0.1.ps)
    output = out
}

val liquid = run.after(run.duration / 5)

report("Ethylammonium nitrate") {
    heading("Model")
    show(trained)
    heading("Errors on frames that it never saw")
    show(errors)
    show(trained.learningCurve(), trained.forceParity(data.validation()))
    heading("Dynamics")
    show(run.temperaturePlot())
    show(liquid.rdf(N, O).plot(), liquid.rdf(O, H).plot() + liquid.rdf(N, N).plot())
    show(liquid.view())
}.save("$out/report.html")

println("The model, the trajectory and report.html are in $out")
