// Liquid argon from a potential written by hand. Runs with `kation run`, or with stock Kotlin after `mvn install`.
@file:DependsOn("dev.kation:kation-dsl:0.1.0")

import dev.kation.dsl.*

val quick = System.getenv("KATION_QUICK") != null

val argon = potential(Ar) {
    val near = neighbors(cutoff = 8.5.angstrom)
    fun pair(r: Feature<Edge>) = (3.405 / r).pow(6).let { 4 * 0.01032 * it * (it - 1) }
    val atCutoff = pair(near.distance() * 0 + near.cutoff())
    // Each pair is an edge in both directions.
    energy("pair", near.sum(pair(near.distance()) - atCutoff) / 2)
}

// A simple cubic lattice at the liquid's density, which melts at once.
val lattice = Structure(listOf(Ar), DoubleArray(3), Cell.cubic(3.64)).repeat(7, 7, 7)

val run = argon.simulate(lattice) {
    timestep = 10.fs
    duration = if (quick) 10.ps else 100.ps
    thermostat = langevin(94.4.kelvin, tau = 0.5.ps)
}
val rdf = run.after(5.ps).rdf(Ar, Ar, range = 12.angstrom)
println(run)
println("First peak at ${rdf.estimate().amount()}")
rdf.plot().save("out/lennard-jones.svg")
