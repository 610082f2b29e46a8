package dev.kation.display

import com.google.gson.Gson
import dev.kation.data.Dataset
import dev.kation.neighbors.Molecules
import dev.kation.plot.PALETTE
import dev.kation.plot.escape
import dev.kation.plot.readable
import dev.kation.structure.Elements
import dev.kation.structure.Species
import dev.kation.structure.Structure
import kotlin.math.max
import kotlin.math.sqrt

/** These keep a notebook's file small. */
private const val MOST_FRAMES = 50
private const val MOST_ATOMS = 25_000

private val COLOURS = mapOf(
    "H" to "#d4d4d4", "C" to "#606060", "N" to "#2f5fe0", "O" to "#e0302a", "F" to "#7fcf5a", "Cl" to "#2fb03a",
    "S" to "#e6c21f", "P" to "#f08020", "B" to "#f0a0a0", "Br" to "#a03028", "Cu" to "#c07a3c", "Au" to "#e0b830",
)

/** A rotatable picture of evenly chosen frames, with a player if there are several. */
internal fun structureView(data: Dataset): View {
    if (data.isEmpty) return element("p", "No frames to show.")
    val chosen = evenly(data.size(), (MOST_ATOMS / max(1, data.first().size())).coerceIn(1, MOST_FRAMES))
    val frames = chosen.map(data::get)
    val species = frames.flatMap { it.species() }.distinct()
    val scene = mapOf(
        "species" to species.mapIndexed { index, one ->
            mapOf("colour" to (COLOURS[one.symbol()] ?: PALETTE[index % PALETTE.size]), "radius" to ballRadius(one))
        },
        "frames" to frames.zip(chosen) { frame, index -> sceneOf(frame, species, label(frame, index, data.size())) },
    )
    val player = """<button>Play</button><input type="range" aria-label="Frame" value="0" max="${frames.size - 1}">"""
    return View(
        """<div class="kation-viewer" data-scene="${escape(Gson().toJson(scene))}">""" +
            """<canvas width="1040" height="780"></canvas>""" +
            "<nav>${if (frames.size > 1) player else ""}<span></span></nav>" +
            "<small>Drag to rotate. Shift and scroll to zoom.</small></div><script>${resource("viewer.js")}</script>",
        (if (data.size() == 1) frames[0] else data).toString(),
    )
}

/** At most [count] indices below [size], from the first to the last. */
internal fun evenly(size: Int, count: Int): List<Int> =
    if (size <= count) List(size) { it } else List(count) { (it.toLong() * (size - 1) / max(1, count - 1)).toInt() }

private fun label(frame: Structure, index: Int, frames: Int): String {
    val time = frame.info()[Structure.TIME]?.numbers()?.firstOrNull()
    return when {
        frames == 1 -> "${Molecules.formula(frame.species())}, ${frame.origin()}"
        time != null -> "${(time / 1000).readable()} ps"
        else -> "frame $index of $frames"
    }
}

private fun sceneOf(frame: Structure, species: List<Species>, label: String): Map<String, Any> {
    val drawn = DrawnStructure(frame)
    val vectors = frame.cell().vectors()
    val corners = DoubleArray(if (frame.cell().isPeriodic) 24 else 0) { i ->
        (0..2).sumOf { axis -> (i / 3 shr axis and 1) * vectors[3 * axis + i % 3] }
    }
    val outline = if (frame.cell().isFullyPeriodic) corners else corners + drawn.positions
    val centre = DoubleArray(3) { k -> (k until outline.size step 3).map { outline[it] }.average() }
    fun centred(xyz: DoubleArray) = DoubleArray(xyz.size) { Math.round(100 * (xyz[it] - centre[it % 3])) / 100.0 }
    val radius = centred(outline).toList().chunked(3) { point -> sqrt(point.sumOf { it * it }) }.maxOrNull() ?: 0.0
    return mapOf(
        "label" to label,
        "radius" to if (frame.cell().isFullyPeriodic) radius else radius + 1,
        "corners" to centred(corners),
        "positions" to centred(drawn.positions),
        "species" to frame.species().map(species::indexOf),
        "bonds" to drawn.bonds(),
    )
}

private fun ballRadius(species: Species): Double = when (species.kind()) {
    Species.Kind.ELEMENT -> 0.12 + 0.36 * Elements.covalentRadius(species)
    Species.Kind.BEAD -> 1.0
    Species.Kind.ELECTRON_PAIR -> 0.12
}
