package dev.kation.cli

import dev.kation.backend.Backend
import dev.kation.backend.ComputeOptions
import dev.kation.backend.Device
import dev.kation.backend.Precision
import dev.kation.dsl.loadPotential
import dev.kation.model.Calculator
import dev.kation.model.Potential
import picocli.CommandLine.Mixin
import picocli.CommandLine.Option
import picocli.CommandLine.Parameters
import java.nio.file.Path

/** Where and how a model runs. */
internal class ComputeMixin {
    @Option(
        names = ["--backend"],
        paramLabel = "simd|tensorflow",
        order = 90,
        description = ["Default: the faster one."],
    )
    var backend: Backend = Backend.AUTO

    @Option(
        names = ["--precision"],
        paramLabel = "f32|f64",
        order = 91,
        description = ["Of the networks. Default: f32."],
    )
    var precision: Precision = Precision.F32

    @Option(names = ["--threads"], paramLabel = "N", order = 92, description = ["Default: all cores."])
    var threads: Int? = null

    @Option(names = ["--device"], paramLabel = "cpu|gpu", order = 93, description = ["Default: cpu."])
    var device: Device = Device.CPU

    fun options(): ComputeOptions =
        ComputeOptions(backend, precision, threads ?: ComputeOptions.defaults().threads()).withDevice(device)
}

internal class ModelUnitsMixin {
    @Option(
        names = ["--model-units"],
        paramLabel = "LENGTH,ENERGY",
        order = 88,
        description = ["Of an n2p2 folder: bohr,hartree or angstrom,ev."],
    )
    var names: String? = null
}

/** The model that a command takes first. */
internal class ModelMixin {
    @Parameters(index = "0", paramLabel = "MODEL", description = ["A .kation file, or an ANI or n2p2 folder."])
    lateinit var path: Path

    @Option(
        names = ["--terms"],
        split = ",",
        paramLabel = "NAME",
        order = 89,
        description = ["Use only these energy terms."],
    )
    var terms: List<String>? = null

    @Mixin
    var units: ModelUnitsMixin = ModelUnitsMixin()

    @Mixin
    var compute: ComputeMixin = ComputeMixin()

    fun load(): Potential = loadPotential(path, units.names).let { model ->
        terms?.let { model.selectTerms(it.map(String::trim)) }
            ?: model
    }

    fun calculator(): Calculator = load().calculator(compute.options())
}
