// The models of NeuralIL's Table 2, and their errors as in its Table 1.
// ./kation run samples/neuralil-variants.main.kts [FRAMES.xyz]

import dev.kation.network.Mlp

val quick = System.getenv("KATION_QUICK") != null // shortens the sample, for testing
val frames = dataset(args.firstOrNull() ?: "${__FILE__.absoluteFile.parent}/data/ean.extxyz")
val data = (if (quick) frames[0..9] else frames).holdOut { it % 5 == 4 }

val elements = listOf(H, C, N, O)
val pairs = elements.flatMapIndexed { i, a -> elements.drop(i).map { b -> a to b } }
val pauling = mapOf(H to 2.20, C to 2.55, N to 3.04, O to 3.44)
val coarse = summation(accuracy = 1e-4)

fun readout(outputs: Int = 1): Mlp = mlp(64, 32, 16, 16, 16, layerNorm = true, outputs = outputs)

/** The 15 descriptors of each pair of elements, times that pair's weight, summed over the pairs. */
fun Feature<Atom>.mixed(weights: Feature<out Atom>): Feature<Atom> =
    whiten(pairs.indices.map { slice(15 * it, 15 * it + 15) * weights[it] }.reduce { a, b -> a + b })

fun PotentialBuilder.products(weight: (Species) -> Double): Feature<Global> =
    constant(*pairs.map { (a, b) -> weight(a) * weight(b) }.toDoubleArray())

fun PotentialBuilder.inputs(p: Feature<Atom>): Feature<Atom> = concat(whiten(p), speciesEmbedding(2))

val variants = mapOf<String, PotentialBuilder.(Feature<Atom>) -> Feature<Atom>>(
    "NeuralIL" to { p -> readout()(inputs(p)) },
    "No embedding" to { p -> readout()(whiten(p)) },
    "χ weights" to { p -> readout()(p.mixed(products(pauling::getValue))) },
    "Z weights" to { p -> readout()(p.mixed(products { it.atomicNumber().toDouble() })) },
    "Learned weights" to { p -> readout()(p.mixed(perSpecies(weights("pairs", elements.size, pairs.size)))) },
    "Energy only" to { p -> readout()(inputs(p)) },
    "SELU" to { p -> mlp(64, 32, 16, 16, 16, activation = selu)(inputs(p)) },
    "Deep sets" to { p -> perAtom(mlp(16, 16)(meanOverAtoms(readout(outputs = 16)(inputs(p))))) },
    "Fixed charges" to { p ->
        val cation = "NHHHCHHCHHH" to listOf(-0.3, 0.33, 0.33, 0.33, 0.19, 0.06, 0.06, -0.18, 0.06, 0.06, 0.06)
        val q = fixedCharges(cation, "NOOO" to listOf(0.794, -0.598, -0.598, -0.598))
        readout()(inputs(p)) + coulomb(q, Damping.bonded(0.0, 0.0, 0.5), coarse)
    },
    "Charge equilibration" to { p ->
        val x = inputs(p)
        val q = chargeEquilibration(mlp(16, 16, 16)(x), summation = coarse)
        readout()(x) + gaussianCoulomb(q, summation = coarse)
    },
)

println("Model                    MAE of energy (meV/atom)   MAE of forces (meV/Å)")
for ((name, atomicEnergy) in variants) {
    val model = potential(elements) { energy("all", atomicEnergy(sphericalBessel(neighbors(3.5.angstrom), nMax = 4))) }
    val errors = model.train(data.training()) {
        stage(name) {
            epochs = if (quick) 2 else 100
            schedule = oneCycle(peak = 5e-3, warmUp = 0.05)
            weightDecay(0.3)
            loss { if (name == "Energy only") energy(logCosh(0.01)) else forces(logCosh(0.1)) }
        }
    }.test(data.validation())
    println("%-24s %24.2f %23.1f".format(name, 1e3 * errors.energyMaePerAtom(), 1e3 * errors.forceMae()))
}
