package dev.kation.dsl

import dev.kation.plot.Plot
import dev.kation.plot.Series
import dev.kation.plot.fill
import dev.kation.progress.Progress
import dev.kation.training.Epoch
import dev.kation.training.Stage
import dev.kation.training.TrainedPotential
import dev.kation.training.TrainingListener

/** [metric] is `loss` or an error such as `force_mae`; by default the latter, if every stage measured it. */
fun TrainedPotential.learningCurve(metric: String? = null): Plot = learningCurveOf(history(), metric)

internal fun learningCurveOf(history: List<Epoch>, chosen: String? = null): Plot {
    val metric = chosen ?: if (history.all { FORCE_MAE in it.training() }) FORCE_MAE else "loss"
    val (label, scale) = if (metric == FORCE_MAE) "Force MAE (meV/Å)" to 1000.0 else metric to 1.0
    fun series(name: String, values: (Epoch) -> Map<String, Double>) = Series(
        name,
        DoubleArray(history.size) { it + 1.0 },
        DoubleArray(history.size) { scale * (values(history[it])[metric] ?: Double.NaN) },
    )
    val lines = listOf(series("training", Epoch::training), series("validation", Epoch::validation))
        .filter { line -> line.y.any { it.isFinite() } }
    return Plot("Learning curve", "Epoch", label, lines, logarithmicY = lines.none { line -> line.y.any { it <= 0 } })
}

/** Feeds a progress bar, and a notebook's live learning curve. */
internal class TrainingProgress(private val progress: Progress, private val stages: List<Stage>) : TrainingListener {
    private var runsBefore = -1L
    private var history = emptyList<Epoch>()

    override fun epochEnded(epoch: Epoch) {
        val earlier = stages.takeWhile { it.name() != epoch.stage() }
        val startsRun = earlier.isEmpty() && epoch.number() == 1
        if (startsRun) runsBefore++
        val sofar = (if (startsRun) emptyList() else history) + epoch
        history = sofar
        val done = runsBefore * stages.sumOf { it.epochs() } + earlier.sumOf { it.epochs() } + epoch.number()
        val score = epoch.scores()[FORCE_MAE]?.let { "%.1f meV/Å".fill(1000 * it) } ?: "loss %.4g".fill(epoch.loss())
        progress.update(done, "${epoch.stage()}: $score") { learningCurveOf(sofar) }
    }
}

private const val FORCE_MAE = "force_mae"
