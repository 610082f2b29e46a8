package dev.kation.display

import dev.kation.data.Dataset
import dev.kation.data.Labels
import dev.kation.plot.histogramOf
import dev.kation.structure.Structure
import kotlin.jvm.optionals.getOrNull

/** Enough for a histogram, and quick for a file of any size. */
private const val MOST_FRAMES = 1000

internal fun datasetView(data: Dataset): View {
    val frames = evenly(data.size(), MOST_FRAMES).map(data::get)
    val sample = Dataset.of(frames)
    val summary = facts(
        listOf(
            "Data set" to data.name(),
            "Frames" to
                "${data.size()}" + if (frames.size < data.size()) ", of which ${frames.size} are described" else "",
            "Atoms per frame" to
                frames.map {
                    it.size()
                }.let { listOfNotNull(it.minOrNull(), it.maxOrNull()) }.distinct().joinToString(" to "),
            "Periodic frames" to frames.count { it.cell().isPeriodic },
            "Species" to sample.species().joinToString(),
            "Labels" to sample.labels().joinToString().ifEmpty { "none" },
            "Other keys" to (sample.keys() - sample.labels()).joinToString().ifEmpty { "none" },
        ),
    )
    val energies = frames.flatMap { frame -> frame.label("energy").map { it / frame.size() } }
    val forces = frames.asSequence().flatMap { it.label("forces") }.take(1_000_000).toList()
    val histograms = listOfNotNull(
        histogramOf("Energies", "Energy (eV/atom)", energies).takeIf { energies.isNotEmpty() },
        histogramOf("Forces", "Force component (eV/Å)", forces).copy(logarithmicY = true).takeIf {
            forces.isNotEmpty()
        },
    )
    return summary + row(histograms.map(::figure))
}

internal fun splitView(split: Dataset.Split): View =
    element("p", "${split.training().size()} frames for training, and ${split.validation().size()} for validation") +
        datasetView(split.training().concat(split.validation()))

private fun Structure.label(name: String): List<Double> = Labels.find(this, name).getOrNull()?.asList().orEmpty()
