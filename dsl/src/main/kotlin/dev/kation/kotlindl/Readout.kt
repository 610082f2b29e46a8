package dev.kation.kotlindl

import dev.kation.graph.Interpreter
import dev.kation.graph.Node
import dev.kation.graph.Op
import dev.kation.model.ModelBuilder
import dev.kation.model.Potential
import dev.kation.network.Activation
import dev.kation.network.Mlp
import dev.kation.support.KationException
import org.jetbrains.kotlinx.dl.api.inference.InferenceModel

/** One of a model's `mlp` networks with its weights, as KotlinDL's [InferenceModel]. It holds no native memory. */
class Readout(model: Potential, private val block: String) : InferenceModel {
    private val parameters = model.withWeights(model.weights()).parameters().associateBy { it.name() }
    private val inputs: Int
    private val nodes: List<Node>

    init {
        val hidden = generateSequence(0, Int::inc).map {
            find("$block/layer$it.weights")
        }.takeWhile { it != null }.filterNotNull().toList()
        val last = find("$block/output.weights")
        // A loaded model has no block objects, so the network is known by its shapes and its recorded settings.
        val settings = model.blocks().find { it.name() == block }?.settings()
        val network = Activation.entries
            .flatMap { activation ->
                listOf(false, true).map {
                    Mlp(
                        block,
                        hidden.map { layer -> layer.columns() },
                        activation,
                        it,
                        last?.columns() ?: 1,
                    )
                }
            }
            .find { it.toString() == settings }
        if (network == null || last == null) {
            val names = model.blocks().map { it.name() }
            throw KationException("'$block' is no mlp of this model; choose one among $names.")
        }
        inputs = (hidden + last).first().let { it.values().size / it.columns() }
        nodes =
            Node.sorted(
                listOf(network.apply(ModelBuilder(model.species()).parameter(INPUT, *DoubleArray(inputs))).node()),
            )
    }

    override val inputDimensions: LongArray get() = longArrayOf(inputs.toLong())

    /** The network's outputs for one atom's features. */
    override fun predictSoftly(inputData: FloatArray, predictionTensorName: String): FloatArray {
        reshape(inputData.size.toLong())
        val values = mutableMapOf<Node, DoubleArray>()
        for (node in nodes) {
            values[node] = when {
                node.op() != Op.PARAMETER ->
                    DoubleArray(node.width()).also {
                        Interpreter.evaluate(node, node.inputs().map(values::getValue).toTypedArray(), it)
                    }

                node.name() == INPUT -> DoubleArray(inputs) { inputData[it].toDouble() }

                else -> checkNotNull(find(node.name())).values()
            }
        }
        return values.getValue(nodes.last()).map(Double::toFloat).toFloatArray()
    }

    /** The index of the largest output, as everywhere in KotlinDL. */
    override fun predict(inputData: FloatArray): Int = predictSoftly(inputData, "").withIndex().maxBy { it.value }.index

    override fun reshape(vararg dims: Long) {
        val size = dims.fold(1L, Long::times)
        if (size != inputs.toLong()) throw KationException("The network '$block' takes $inputs numbers, not $size.")
    }

    /** It is immutable, so it is its own copy. */
    override fun copy(copiedModelName: String?, saveOptimizerState: Boolean, copyWeights: Boolean): InferenceModel =
        this

    override fun close(): Unit = Unit

    /** A committee keeps what its members share under the name without the member's. */
    private fun find(name: String) = parameters[name] ?: parameters[name.replaceFirst(Regex("^member\\d+/"), "")]

    private companion object {
        const val INPUT = "input"
    }
}
