package dev.kation.kotlindl

import com.google.gson.Gson
import com.google.gson.JsonParseException
import com.google.gson.annotations.SerializedName
import dev.kation.graph.GraphException
import dev.kation.graph.Unary
import dev.kation.model.Block
import dev.kation.model.Feature
import dev.kation.model.Per
import dev.kation.network.Activation
import dev.kation.support.KationException
import dev.kation.text.readText
import java.nio.file.Path

/** A dense network saved by KotlinDL, as a block. Its weights start as saved, and train like any others. */
class KotlinDlNetwork private constructor(
    private val name: String,
    private val inputs: Int,
    private val layers: List<Layer>,
) : Block {
    /** Without a kernel it is an activation alone. The kernel is laid out as `[input][output]`. */
    private class Layer(val width: Int, val kernel: DoubleArray?, val bias: DoubleArray?, val activation: String)

    override fun name(): String = name

    operator fun <D : Per> invoke(input: Feature<D>): Feature<D> = input.model().block(this) {
        if (input.width() != inputs) {
            throw GraphException("the saved network takes $inputs columns, but got ${input.width()}")
        }
        layers.foldIndexed(input) { index, x, layer ->
            val product = layer.kernel?.let { x.dense(x.model().parameter("layer$index.weights", *it)) } ?: x
            val sum = layer.bias?.let { product + product.everywhere(x.model().parameter("layer$index.bias", *it)) }
            activate(layer.activation, sum ?: product)
        }
    }

    override fun toString(): String = layers.joinToString(" → ", "$inputs → ") { "${it.width} ${it.activation}" }

    private class SavedModel(val config: SavedConfig?)

    private class SavedLayer(@SerializedName("class_name") val kind: String?, val config: SavedConfig?)

    private class SavedConfig(
        val layers: List<SavedLayer?>?,
        val name: String?,
        val units: Int?,
        val activation: String?,
        @SerializedName("use_bias") val useBias: Boolean?,
        @SerializedName("batch_input_shape") val inputShape: List<Int?>?,
    )

    companion object {
        private const val REMEDY = "save a Sequential model with SavingFormat.JSON_CONFIG_CUSTOM_VARIABLES"

        private val ACTIVATIONS =
            "linear swish tanh sigmoid softplus gelu selu relu elu mish exponential".split(' ')

        /** Reads the folder that holds `modelConfig.json` and a text file for each kernel and bias. */
        @JvmStatic
        @JvmOverloads
        fun load(folder: Path, name: String = "kotlinDl"): KotlinDlNetwork {
            val file = folder.resolve("modelConfig.json")
            fun refuse(problem: String): Nothing = throw KationException("$file $problem.")
            val json = try {
                Gson().fromJson(readText(file), SavedModel::class.java)
            } catch (e: JsonParseException) {
                val place = Regex(" at line \\d+ column \\d+").find(e.message.orEmpty())?.value.orEmpty()
                refuse("is damaged$place; save the model again")
            }
            val saved = json?.config?.layers.orEmpty().filterNotNull()
            val inputs = saved.firstOrNull()?.config?.inputShape?.drop(1)?.singleOrNull()
                ?: refuse("does not describe a network whose input is one vector; $REMEDY")
            val layers = mutableListOf<Layer>()
            for (layer in saved.filter { it.kind != "InputLayer" && it.kind != "Dropout" }) {
                val config = layer.config?.takeIf { layer.kind == "Dense" || layer.kind == "Activation" }
                    ?: refuse("has a layer of the kind ${layer.kind}; use Dense, Activation and Dropout alone")
                val activation = config.activation ?: "linear"
                if (activation !in ACTIVATIONS) refuse("uses the activation '$activation'; use one of $ACTIVATIONS")
                val before = layers.lastOrNull()?.width ?: inputs
                val width = config.units ?: before
                fun variable(kind: String, size: Long) = readNumbers(folder, "${config.name}_dense_$kind.txt", size)
                val kernel = if (layer.kind == "Dense") variable("kernel", before.toLong() * width) else null
                val bias = if (kernel != null && config.useBias != false) variable("bias", width.toLong()) else null
                layers += Layer(width, kernel, bias, activation)
            }
            if (layers.isEmpty()) refuse("has no dense layer; $REMEDY")
            return KotlinDlNetwork(name, inputs, layers)
        }

        private fun readNumbers(folder: Path, name: String, expected: Long): DoubleArray {
            if (!name.matches(Regex("[\\w.-]+"))) {
                throw KationException("In $folder, '$name' cannot name a file; give the layer a plain name.")
            }
            val file = folder.resolve(name)
            val words = readText(file).split(Regex("[\\s\\p{Z}]+")).filter { it.isNotEmpty() }
            if (words.size.toLong() != expected) {
                throw KationException(
                    "$file holds ${words.size} numbers, but its layer needs $expected; save the model again.",
                )
            }
            return DoubleArray(words.size) { index ->
                val word = words[index]
                word.toDoubleOrNull()?.takeIf { it.isFinite() } ?: throw KationException(
                    "In $file, value ${index + 1} is '${word.take(40)}' and no finite number; save the model again.",
                )
            }
        }

        private fun <D : Per> activate(name: String, x: Feature<D>): Feature<D> = when (name) {
            "linear" -> x
            "elu" -> x.map(Unary.ELU)
            "mish" -> x * x.map(Unary.SOFTPLUS).map(Unary.TANH)
            "exponential" -> x.exp()
            else -> Activation.valueOf(name.uppercase()).apply(x)
        }
    }
}
