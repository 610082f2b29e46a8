package dev.kation.n2p2

import dev.kation.lattice.Splitting
import dev.kation.model.Feature
import dev.kation.model.ModelBuilder
import dev.kation.model.Per
import dev.kation.model.Potential
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Species
import dev.kation.support.Units
import dev.kation.terms.ChargeEquilibration
import dev.kation.terms.Coulomb
import dev.kation.terms.Damping

/** Ko, Finkler, Goedecker and Behler's model: equilibrated charges give an energy, and feed the short-range networks. */
internal class FourthGeneration(private val deck: Deck) {
    /** The deck's Coulomb constant over the true one. */
    private val strength =
        deck.units.energy * deck.units.length / (deck.find("four_pi_epsilon")?.number(1) ?: 1.0) / Units.COULOMB

    val electronegativities: SpeciesNetworks =
        SpeciesNetworks(
            "electronegativities",
            deck.species.map {
                deck.network(it, "electrostatic", 0)
            },
            deck.units.energy,
        )

    /** [hardness] is in the deck's units. */
    fun model(hardness: (Species) -> Double): Potential = ModelBuilder(deck.species).apply {
        val functions = deck.functions.apply(this)
        val widths = perSpecies { deck.requireFor("fixed_gausswidth", it).number(2) * deck.units.length }
        val stiffness =
            perSpecies(parameter("hardness", *deck.species.map { hardness(it) * deck.units.energy }.toDoubleArray()))
        val q = ChargeEquilibration("chargeEquilibration", CONVERGED)
            .apply(electronegativities.apply(functions) / strength, stiffness / strength, widths)
        energy("short", deck.networks.apply(withCharge(functions, q)))
        energy("coulomb", Coulomb(screening() * Damping.gaussian(widths), CONVERGED).apply(q) * strength)
        output("charges", q)
    }.build()

    /** The charge follows the last of each species' own functions. */
    private fun withCharge(functions: Feature<Per.Atom>, q: Feature<Per.Atom>): Feature<Per.Atom> {
        val isCharge = deck.species.flatMap { element ->
            List(functions.width() + 1) { if (it == deck.functions.of(element).size) 1.0 else 0.0 }
        }
        return with(q.model()) { perSpecies(constant(*isCharge.toDoubleArray())) }
            .ifPositive(q, Feature.concat(listOf(functions, q)))
    }

    private fun screening(): Damping = deck.find("screen_electrostatics")?.let { line ->
        if (line.size > 3 && line[3] != "c") line.place.fail("Kation screens with the cosine only; use 'c'.")
        line.place.blame { Damping.switched(line.number(1) * deck.units.length, line.number(2) * deck.units.length) }
    } ?: Damping.NONE

    private companion object {
        /** Whatever `ewald_prec` says: the published decks' own sums are off by up to 1e-3 e. */
        val CONVERGED = Splitting(1e-9, 10.0, Splitting.Method.AUTO)
    }
}
