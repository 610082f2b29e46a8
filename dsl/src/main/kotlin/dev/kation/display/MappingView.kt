package dev.kation.display

import dev.kation.coarse.Mapping
import dev.kation.coarse.MoleculeMapping
import dev.kation.plot.PALETTE
import dev.kation.plot.escape
import dev.kation.plot.fill
import org.ejml.simple.SimpleMatrix
import kotlin.math.cbrt

private const val PIXELS_PER_ANGSTROM = 44

/** Each molecule with its atoms in their beads' colours, and a table of the beads. */
internal fun mappingView(mapping: Mapping): View {
    val rows = mapping.kinds().flatMap { own ->
        own.beads().mapIndexed { b, bead ->
            listOf(own.kind().formula(), bead.symbol(), own.formula(b), bead.mass(), own.groups()[b].joinToString(" "))
        }
    }
    return row(mapping.kinds().map(::picture)) + table(listOf("Molecule", "Bead", "Formula", "Mass", "Atoms"), rows)
}

private fun picture(mapping: MoleculeMapping): View {
    val kind = mapping.kind()
    val beadPositions = mapping.encode(kind.positions())
    val flatten = widestPlane(kind.positions())
    val (atoms, beads, rebuilt) = listOf(kind.positions(), beadPositions, mapping.decode(beadPositions)).map(flatten)
    val shapes = buildString {
        fun circle(at: List<Double>, radius: Double, style: String) =
            append("""<circle cx="%.0f" cy="%.0f" r="%.0f" $style/>""".fill(at[0], at[1], radius))
        fun label(at: List<Double>, below: Double, text: String, style: String) =
            append("""<text x="%.0f" y="%.0f" $style>%s</text>""".fill(at[0], at[1] + below, escape(text)))
        kind.bonds().forEachIndexed { a, partners ->
            partners.forEach {
                append(
                    """<path d="M%.0f %.0fL%.0f %.0f" stroke="#999"/>""".fill(*(atoms[a] + atoms[it]).toTypedArray()),
                )
            }
        }
        mapping.groups().forEachIndexed { b, group ->
            val colour = """fill="${PALETTE[b % PALETTE.size]}""""
            val radius = 17 * cbrt(mapping.beads()[b].mass())
            circle(beads[b], radius, """$colour opacity="0.16"""")
            label(beads[b], -radius - 4, mapping.beads()[b].symbol(), """$colour font-weight="bold"""")
            for (atom in group) {
                circle(rebuilt[atom], 2.0, colour)
                circle(atoms[atom], if (kind.atoms()[atom].atomicNumber() == 1) 8.0 else 12.0, colour)
                label(atoms[atom], 4.0, kind.atoms()[atom].symbol(), """fill="white"""")
            }
        }
    }
    val (width, height) = List(2) { axis -> 2 * atoms.maxOf { kotlin.math.abs(it[axis]) } + 190 }
    val box = "%.0f %.0f %.0f %.0f".fill(-width / 2, -height / 2, width, height)
    val caption = "${kind.formula()}. Dots are reconstructed atoms, %.2f Å off on average.".fill(mapping.error())
    return View(
        """<figure><svg xmlns="http://www.w3.org/2000/svg" viewBox="$box" width="${width.toInt()}" role="img" """ +
            """text-anchor="middle" font-size="12">$shapes</svg><figcaption>${escape(caption)}</figcaption></figure>""",
        mapping.toString(),
    )
}

/** Projects points onto the plane in which these spread most, in pixels from their middle. */
private fun widestPlane(points: DoubleArray): (DoubleArray) -> List<List<Double>> {
    val middle = List(3) { k -> (k until points.size step 3).map { points[it] }.average() }
    fun centred(xyz: DoubleArray) = SimpleMatrix(
        xyz.size / 3,
        3,
        true,
        *DoubleArray(xyz.size) {
            xyz[it] -
                middle[it % 3]
        },
    )
    val axes = centred(points).let { it.transpose().mult(it) }.svd().v
    return { xyz -> centred(xyz).mult(axes).toArray2().map { row -> row.take(2).map { it * PIXELS_PER_ANGSTROM } } }
}
