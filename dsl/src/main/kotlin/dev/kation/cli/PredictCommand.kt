package dev.kation.cli

import picocli.CommandLine.Command
import picocli.CommandLine.Mixin
import picocli.CommandLine.Parameters
import java.nio.file.Path

@Command(name = "predict", description = ["Writes structures with the model's energies, forces and other outputs."])
internal class PredictCommand : Runnable {
    @Mixin
    var model: ModelMixin = ModelMixin()

    @Parameters(index = "1", paramLabel = "STRUCTURES", description = ["A file of one or more structures."])
    lateinit var structures: Path

    @Mixin
    var output: FramesOutputMixin = FramesOutputMixin()

    @Mixin
    var reading: ReadMixin = ReadMixin()

    override fun run() = model.calculator().use { calculator ->
        val warnings = ExtrapolationWarnings()
        val results = reading.open(structures).asSequence().map { frame ->
            calculator.predict(frame).also { warnings.report(frame, it.extrapolations()) }.annotate(frame)
        }
        output.write(results)
        warnings.summarize()
    }
}
