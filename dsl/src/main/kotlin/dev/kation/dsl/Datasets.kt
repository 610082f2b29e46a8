package dev.kation.dsl

import dev.kation.data.Dataset
import dev.kation.io.ReadOptions
import dev.kation.structure.Cell
import java.nio.file.Path

/**
 * Opens a structure file. The other arguments give what the file does not say.
 *
 * @param units such as `"bohr,hartree"`
 * @param species of the atoms or numbered types in order, such as `"64*OHH"` or `"O,H"`
 * @param cell for frames without one
 * @param labels the key that holds a label, such as `"energy" to "REF_energy"`
 */
fun dataset(
    path: String,
    units: String? = null,
    species: String? = null,
    cell: Cell? = null,
    labels: Map<String, String> = emptyMap(),
): Dataset {
    var options = ReadOptions.DEFAULT
    units?.let { options = options.withUnits(it) }
    species?.let { options = options.withSpecies(it) }
    cell?.let { options = options.withCell(it) }
    labels.forEach { (label, key) -> options = options.withLabel(label, key) }
    return dataset(Path.of(path), options)
}

fun dataset(path: Path, options: ReadOptions = ReadOptions.DEFAULT): Dataset = Dataset.open(path, options)

/** Holds out a random share of the frames for validation. */
fun Dataset.split(validation: Double = 0.1, seed: Long = 1): Dataset.Split = split(validation, seed)

operator fun Dataset.plus(other: Dataset): Dataset = concat(other)

operator fun Dataset.get(indices: IntProgression): Dataset = subset(indices.toList().toIntArray())

operator fun Dataset.Split.component1(): Dataset = training()

operator fun Dataset.Split.component2(): Dataset = validation()
