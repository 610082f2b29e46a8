package dev.kation.cli

import dev.kation.dsl.Temperature
import dev.kation.dsl.Time
import dev.kation.dsl.fs
import dev.kation.dsl.langevin
import dev.kation.dsl.noseHoover
import dev.kation.dsl.simulate
import dev.kation.dynamics.Recorder
import dev.kation.dynamics.Thermostat
import dev.kation.dynamics.Velocities
import dev.kation.support.KationException
import picocli.CommandLine.Command
import picocli.CommandLine.Mixin
import picocli.CommandLine.Option
import picocli.CommandLine.Parameters
import java.nio.file.Path

@Command(
    name = "md",
    description = ["Runs molecular dynamics, and writes its trajectory and log."],
)
internal class MdCommand : Runnable {
    @Mixin
    var model: ModelMixin = ModelMixin()

    @Parameters(
        index = "1",
        paramLabel = "START",
        description = ["A structure file; --frames -1 starts from its last frame."],
    )
    lateinit var start: Path

    @Option(names = ["-o", "--output"], paramLabel = "DIR", required = true, description = ["The folder to write."])
    lateinit var output: Path

    @Option(names = ["--steps"], paramLabel = "N", required = true, description = ["The total number of steps."])
    var steps: Long = 0

    @Option(names = ["--timestep"], paramLabel = "TIME", description = ["Default: 0.5fs."])
    var timestep: Time = 0.5.fs

    @Option(
        names = ["--temperature"],
        paramLabel = "T",
        description = ["Such as 300K. Without a thermostat, that of the starting velocities."],
    )
    var temperature: Temperature? = null

    @Option(
        names = ["--thermostat"],
        paramLabel = "none|langevin|nose-hoover",
        description = ["Default: langevin if a temperature is given."],
    )
    var thermostat: String? = null

    @Option(
        names = ["--tau"],
        paramLabel = "TIME",
        description = ["The thermostat's time constant. Default: 1ps for langevin, 0.1ps for nose-hoover."],
    )
    var tau: Time? = null

    @Option(names = ["--seed"], paramLabel = "N", description = ["Default: 0."])
    var seed: Long = 0

    @Option(names = ["--frame-every"], paramLabel = "STEPS", description = ["Default: 100."])
    var frameEvery: Long = Recorder.DEFAULT_FRAME_INTERVAL

    @Option(names = ["--thermo-every"], paramLabel = "STEPS", description = ["Default: 10."])
    var thermoEvery: Long = Recorder.DEFAULT_THERMO_INTERVAL

    @Option(names = ["--report-terms"], description = ["Add each energy term to thermo.csv, as --terms does."])
    var reportTerms: Boolean = false

    @Option(
        names = ["--max-temperature"],
        paramLabel = "T",
        description = ["Stop above this. Default: about ten times the intended one."],
    )
    var maxTemperature: Temperature? = null

    @Mixin
    var reading: ReadMixin = ReadMixin()

    override fun run() {
        val bath = chooseThermostat()
        val potential = model.load()
        val structure = reading.open(start).first()
        val drawnAt = temperature.takeIf { bath == null || Velocities.of(structure).isEmpty }
        val command = this
        val run = potential.simulate(structure) {
            steps = command.steps
            timestep = command.timestep
            thermostat = bath
            initialTemperature = drawnAt
            maxTemperature = command.maxTemperature
            seed = command.seed
            output = command.output.toString()
            frameEvery = timestep * command.frameEvery
            thermoEvery = timestep * command.thermoEvery
            reportTerms = command.reportTerms || command.model.terms != null
            compute = command.model.compute.options()
        }
        val velocities =
            drawnAt?.let { "drawn at $it" } ?: if (Velocities.of(structure).isPresent) "as given" else "zero"
        println("Start: ${structure.origin()}, with velocities $velocities\n$run")
    }

    private fun chooseThermostat(): Thermostat? {
        val name = thermostat ?: if (temperature == null) "none" else "langevin"
        fun target() = temperature
            ?: throw KationException("The $name thermostat needs a temperature; add, say, --temperature 300K.")
        return when (name.lowercase().replace('é', 'e').filter(Char::isLetter)) {
            "none", "nve" -> tau?.let {
                throw KationException("--tau needs a thermostat; choose one, or leave it out.")
            }

            "langevin" -> langevin(target(), tau ?: Thermostat.Langevin.DEFAULT_TAU.fs)

            "nosehoover", "nhc" -> noseHoover(target(), tau ?: Thermostat.NoseHoover.DEFAULT_TAU.fs)

            else -> throw KationException("'$name' is no thermostat; use none, langevin or nose-hoover.")
        }
    }
}
