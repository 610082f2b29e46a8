package dev.kation.dsl

import dev.kation.progress.keepingInterruption
import dev.kation.search.Hyperparameter
import dev.kation.search.Search
import dev.kation.search.Strategy
import dev.kation.search.Trial
import dev.kation.support.KationException

/** The inside of `search { }`: declare the hyperparameters, and then what to [minimize]. */
@KationDsl
class SearchBuilder internal constructor() {
    internal val space = mutableListOf<Hyperparameter<*>>()
    internal var objective: ((Trial) -> Double)? = null

    fun <T : Any> choice(name: String, vararg values: T): Hyperparameter<T> =
        declare(Hyperparameter.choice(name, values.toList()))

    fun integer(name: String, range: IntRange): Hyperparameter<Int> =
        declare(Hyperparameter.integer(name, range.first, range.last))

    fun uniform(name: String, range: ClosedRange<Double>): Hyperparameter<Double> =
        declare(Hyperparameter.uniform(name, range.start, range.endInclusive))

    fun logUniform(name: String, range: ClosedRange<Double>): Hyperparameter<Double> =
        declare(Hyperparameter.logUniform(name, range.start, range.endInclusive))

    /** Scores one trial, whose values are `trial[hyperparameter]`. Lower is better. */
    fun minimize(score: (trial: Trial) -> Double) {
        objective = score
    }

    private fun <T> declare(hyperparameter: Hyperparameter<T>) = hyperparameter.also(space::add)
}

/** Every combination, with this many points across each range. */
fun grid(points: Int = 3): Strategy = Strategy.grid(points)

fun random(trials: Int, seed: Long = 1): Strategy = Strategy.random(trials, seed)

/** Each trial goes where a Gaussian process of the earlier ones expects the most improvement. */
fun bayesian(trials: Int, seed: Long = 1): Strategy = Strategy.bayesian(trials, seed)

/** Interrupting it returns the trials that were finished. */
fun search(strategy: Strategy, definition: SearchBuilder.() -> Unit): Search = with(SearchBuilder().apply(definition)) {
    val score = objective ?: throw KationException("The search has no objective; end it with minimize { trial -> … }.")
    Search.minimize(space, strategy) { trial -> keepingInterruption { score(trial) } }
}
