package dev.kation.cli

import dev.kation.model.Potential
import picocli.CommandLine.Command
import picocli.CommandLine.Parameters
import java.nio.file.Path

@Command(name = "inspect", description = ["Describes a model: species, energy terms, blocks and provenance."])
internal class InspectCommand : Runnable {
    @Parameters(index = "0", paramLabel = "FILE", description = ["A .kation file."])
    lateinit var file: Path

    override fun run() = println(Potential.load(file).describe())
}
