package dev.kation.dsl

import dev.kation.descriptors.SphericalBessel
import dev.kation.descriptors.Switches
import dev.kation.model.Per
import dev.kation.network.Standardize
import dev.kation.network.Whiten
import dev.kation.terms.Zbl

/** NeuralIL's descriptors: (nMax + 1)(nMax + 2)/2 for each pair of species. */
fun sphericalBessel(near: Neighbors, nMax: Int): Feature<Atom> = SphericalBessel(nMax).apply(near)

/** Mean zero and variance one in each column, over the data that the model is first trained on. */
fun <D : Per> standardize(x: Feature<D>): Feature<D> = Standardize().apply(x)

/** Standardises, and also removes the correlations between columns. A lower [floor] whitens more fully. */
fun <D : Per> whiten(x: Feature<D>, floor: Double = Whiten.DEFAULT_FLOOR): Feature<D> = Whiten("whiten", floor).apply(x)

/** Nuclear repulsion, which fades out at [range] times the sum of a pair's covalent radii. */
fun zbl(near: Neighbors, range: Double = Zbl.DEFAULT_RANGE, trainable: Boolean = false): Feature<Atom> =
    Zbl(range, trainable).apply(near)

/** Falls smoothly from one to zero at the cutoff. Multiply a pair term by it, so that the energy has no jump. */
fun envelope(near: Neighbors): Feature<Edge> = Switches.quintic(near.distance() / near.cutoff())
