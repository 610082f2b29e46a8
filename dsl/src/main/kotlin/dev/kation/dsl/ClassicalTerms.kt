package dev.kation.dsl

import dev.kation.terms.BondedTerms
import dev.kation.terms.DrudeOscillators
import dev.kation.terms.PairTerms

fun lennardJones(near: Neighbors, epsilon: Feature<out Edge>, sigma: Feature<out Edge>): Feature<Atom> =
    PairTerms.lennardJones(near, epsilon, sigma)

fun morse(
    near: Neighbors,
    depth: Feature<out Edge>,
    stiffness: Feature<out Edge>,
    length: Feature<out Edge>,
): Feature<Atom> = PairTerms.morse(near, depth, stiffness, length)

/** ε (σ/r)^[power]. */
fun excludedVolume(
    near: Neighbors,
    epsilon: Feature<out Edge>,
    sigma: Feature<out Edge>,
    power: Double = 7.0,
): Feature<Atom> = PairTerms.excludedVolume(near, epsilon, sigma, power)

/** Dispersion and exchange of quantum Drude oscillators. [volumes] are relative to the free atoms'. */
fun drudeOscillators(
    near: Neighbors,
    volumes: Feature<out Atom> = near.model().constant(1.0),
    exchange: Boolean = true,
): Feature<Atom> = DrudeOscillators(exchange).apply(near, volumes)

/** One on each edge, but these shares between atoms one, two and three bonds apart: a factor for a pair's ε. */
fun Neighbors.nonBonded(oneBond: Double = 0.0, twoBonds: Double = 0.0, threeBonds: Double = 0.0): Feature<Edge> =
    bySeparation(model().constant(1.0, oneBond, twoBonds, threeBonds))

/** ½ k (r − r₀)² of the bonds among these edges. */
fun harmonicBonds(near: Neighbors, stiffness: Feature<out Edge>, length: Feature<out Edge>): Feature<Atom> =
    BondedTerms.bonds(near, stiffness, length)

/** ½ k (θ − θ₀)² between bonds, with k in eV per square radian. */
fun harmonicAngles(near: Neighbors, stiffness: Feature<out Triplet>, degrees: Feature<out Triplet>): Feature<Atom> =
    BondedTerms.angles(near, stiffness, degrees)

/** Σ c_n cos nφ from n = 0. [coefficients] gives a middle bond's c_n from the [kinds] of the two outer atoms. */
fun torsions(
    near: Neighbors,
    kinds: Feature<out Atom> = near.model().oneHot(),
    valence: Int = 4,
    coefficients: (first: Feature<Edge>, last: Feature<Edge>) -> Feature<out Edge>,
): Feature<Atom> =
    BondedTerms.torsions(near, kinds, { first, last -> near.distance().pow(0) * coefficients(first, last) }, valence)
