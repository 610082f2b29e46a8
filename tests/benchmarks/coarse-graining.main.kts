// Variants of samples/coarse-graining.main.kts, which must have run first.
// ./kation run tests/benchmarks/coarse-graining.main.kts embedded|plain|two-beads

import dev.kation.analysis.Estimate

val data = "samples/data/bmim-bf4"
val ions = listOf("C8H15N2", "BF4")
val temperatures = listOf(300, 350, 400, 450, 500)
val variant = args.single()

fun allAtom(kelvins: Int): Dataset = dataset("$data/${kelvins}K.npz", units = "angstrom,ev")
val seen = (temperatures - 400).map(::allAtom).reduce(Dataset::concat)
val mapping = if (variant == "two-beads") seen.learnMapping(ions[0] to 2) else loadMapping("out/coarse-graining/mapping.zip")

fun trained(): Potential {
    val priors = Priors(mapping.map(seen))
    return potential(mapping.species()) {
        val near = neighbors(cutoff = 9.angstrom)
        val x = dualConvolution(near)
        energy("network", mlp(16)(if (variant == "plain") x else temperatureEmbedding(x)) * 0.1)
        energy("priors", priors.bonds(near) + priors.excludedVolume(near))
    }.train(mapping.map(seen)) {
        stage("forces") {
            epochs = 15
            keepBest = false
            schedule = oneCycle(peak = 1e-2, warmUp = 0.1)
            loss {
                forces(mse, weight = 0.05)
                moleculeForces(mse)
            }
        }
    }
}

val model = if (variant == "embedded") loadPotential("out/coarse-graining/model.kation") else trained()

fun liquid(kelvins: Int, length: Time): Dataset = model.simulate(mapping.mapPositions(allAtom(kelvins)).first()) {
    timestep = 5.fs
    duration = length + 2.ps
    thermostat = bussi(kelvins.kelvin, tau = 0.5.ps)
    frameEvery = 0.1.ps
}.after(2.ps)

if (variant == "two-beads") {
    val frames = liquid(400, 200.ps)
    println(mapping)
    for ((column, a, b) in listOf(Triple("cation_anion", 0, 1), Triple("anion_anion", 1, 1), Triple("cation_cation", 0, 0))) {
        val own = frames.rdf(mapping.molecules(ions[a]), mapping.molecules(ions[b]), 13.angstrom, bins = 130)
        println(own.against(readCurve("$data/rdf-400K.csv", "r", column), from = 3.angstrom))
    }
} else {
    val runs = temperatures.associate { it.kelvin to liquid(it, 20.ps).analysis(blocks = 2) }
    for ((ion, column) in ions.zip(listOf("cation", "anion"))) {
        val own = runs.mapValues { (_, run) -> run.diffusion(mapping.molecules(ion)).estimate("Einstein").value() }
        val reference = own.keys.zip(readCurve("$data/diffusion.csv", "temperature", column).curve().y().toList()).toMap()
        for ((name, rates) in listOf(variant to own, "all atoms" to reference)) {
            val fit = arrhenius(rates.mapValues { Estimate(ion, it.value, Double.NaN, "m²/s") })
            println("$ion, $name: ${fit.estimate("Molar").amount()}, from ${rates.values.map { it.toFloat() }}")
        }
    }
}
