package dev.kation.cli

import dev.kation.data.Dataset
import dev.kation.io.ReadOptions
import picocli.CommandLine.Option
import java.nio.file.Path

/** What a structure file may leave unsaid. */
internal class ReadMixin {
    @Option(
        names = ["--units"],
        paramLabel = "LENGTH,ENERGY",
        order = 80,
        description = ["Of the file, such as bohr,hartree."],
    )
    var units: String? = null

    @Option(
        names = ["--label"],
        paramLabel = "LABEL=KEY",
        order = 81,
        description = ["Where a label is, as in energy=E_dft."],
    )
    var labels: Map<String, String> = mutableMapOf()

    fun open(path: Path): Dataset {
        val options = units?.let(ReadOptions.DEFAULT::withUnits) ?: ReadOptions.DEFAULT
        return Dataset.open(path, labels.entries.fold(options) { all, (label, key) -> all.withLabel(label, key) })
    }
}
