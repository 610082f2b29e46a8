package dev.kation.display

import dev.kation.neighbors.NeighborList
import dev.kation.structure.Elements
import dev.kation.structure.Species
import dev.kation.structure.Structure
import kotlin.math.abs

/** A structure arranged for the eye: bonds from covalent radii, and whole molecules with their centres in the cell. */
internal class DrawnStructure(private val structure: Structure) {
    private class Bond(val from: Int, val to: Int, val vector: DoubleArray)

    val positions: DoubleArray = structure.positions()

    private val allBonds = findBonds()

    init {
        val bondsOf = allBonds.groupBy { it.from }
        val placed = BooleanArray(structure.size())
        for (first in placed.indices) {
            if (placed[first]) continue
            val molecule = mutableListOf(first.also { placed[it] = true })
            var next = 0
            while (next < molecule.size) {
                for (bond in bondsOf[molecule[next++]].orEmpty()) {
                    if (placed[bond.to]) continue
                    for (k in 0..2) positions[3 * bond.to + k] = positions[3 * bond.from + k] + bond.vector[k]
                    molecule += bond.to.also { placed[it] = true }
                }
            }
            // A crystal bonds to its own images and cannot be made whole.
            val isFinite = molecule.all { bondsOf[it].orEmpty().all(::isJoined) }
            if (isFinite) moveIntoCell(molecule) else molecule.forEach { moveIntoCell(listOf(it)) }
        }
    }

    /** Pairs of atoms, in both directions, that are bonded as they are drawn. */
    fun bonds(): List<Int> = allBonds.filter(::isJoined).flatMap { listOf(it.from, it.to) }

    private fun findBonds(): List<Bond> {
        val reach = structure.species().map { it.takeIf { it.kind() == Species.Kind.ELEMENT } }
            .map { element -> element?.let { 1.2 * Elements.covalentRadius(it) } }
        val edges = NeighborList.edges(structure, 2 * (reach.filterNotNull().maxOrNull() ?: return emptyList()))
        return (0 until edges.count()).mapNotNull { edge ->
            val (from, to) = edges.centers()[edge] to edges.neighbors()[edge]
            val longest = (reach[from] ?: return@mapNotNull null) + (reach[to] ?: return@mapNotNull null)
            if (edges.length(edge) >= longest) return@mapNotNull null
            Bond(from, to, edges.vectors().copyOfRange(3 * edge, 3 * edge + 3))
        }
    }

    private fun isJoined(bond: Bond) =
        (0..2).all { abs(positions[3 * bond.to + it] - positions[3 * bond.from + it] - bond.vector[it]) < 1e-3 }

    private fun moveIntoCell(atoms: List<Int>) {
        val centre = DoubleArray(3) { k -> atoms.sumOf { positions[3 * it + k] } / atoms.size }
        val wrapped = structure.cell().wrap(centre)
        for (atom in atoms) for (k in 0..2) positions[3 * atom + k] += wrapped[k] - centre[k]
    }
}
