package dev.kation.ani

import dev.kation.network.Activation
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Species
import dev.kation.support.FileErrors
import dev.kation.support.KationException
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream
import java.io.IOException
import java.nio.ByteBuffer
import java.nio.ByteOrder
import java.nio.file.Path
import kotlin.io.path.fileSize
import kotlin.io.path.inputStream
import kotlin.io.path.readBytes

/** One species' `.nnf` file, which lists layers in packed text, and the files of float32 weights that it names. */
internal class NetworkFile(private val path: Path, species: Species, inputs: Int) {
    val weights = mutableMapOf<String, DoubleArray>()
    val network: SpeciesNetworks.Network

    init {
        var width = inputs
        val layers = unpack().split(Regex("layer\\s*\\[")).drop(1).mapIndexed { k, text ->
            fun entry(key: String) = Regex("\\b$key\\s*=\\s*([^;]*);").find(text)?.groupValues?.get(1)?.trim()
            fun require(key: String) = entry(key) ?: fail("layer $k has no '$key'")
            val rows = width
            val nodes = require("nodes").toIntOrNull()?.takeIf { it > 0 } ?: fail("layer $k has no size")
            if (entry("blocksize")?.toIntOrNull() != rows) {
                fail("layer $k does not take the $rows numbers that come before it")
            }
            if ((entry("btchnorm") ?: "0") != "0") fail("layer $k has batch normalisation, which is not supported")
            val matrix = numbers(require("weights"), rows.toLong() * nodes)
            weights["$species/layer$k.weights"] = DoubleArray(matrix.size) { matrix[it % nodes * rows + it / nodes] }
            weights["$species/layer$k.bias"] = numbers(require("biases"), nodes.toLong())
            width = nodes
            SpeciesNetworks.Layer(
                nodes,
                ACTIVATIONS[require("activation")] ?: fail("layer $k has an unknown activation"),
            )
        }
        if (width != 1) fail("it does not end in one energy")
        network = SpeciesNetworks.Network(species, inputs, layers)
    }

    private fun unpack(): String {
        val packed = reading(path) { path.inputStream().use { it.readNBytes(MOST_BYTES) } }
        val start = packed.decodeToString(0, minOf(packed.size, 32)).indexOf("BZh")
        if (start < 0) fail("it holds no bzip2 data")
        return try {
            BZip2CompressorInputStream(
                packed.inputStream(start, packed.size - start),
            ).readNBytes(MOST_BYTES).decodeToString()
        } catch (_: IOException) {
            fail("its bzip2 data are damaged")
        }
    }

    private fun numbers(reference: String, count: Long): DoubleArray {
        val name = Regex("FILE:([\\w.+-]+)\\[\\d+]").matchEntire(reference)?.groupValues?.get(1)
            ?: fail("'${reference.take(60)}' names no file beside it")
        val file = path.resolveSibling(name)
        if (reading(file) { file.fileSize() } != 4 * count) fail("$name does not hold the $count numbers of its layer")
        val floats = ByteBuffer.wrap(reading(file) { file.readBytes() }).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer()
        return DoubleArray(count.toInt()) {
            floats.get(it).toDouble().takeIf(Double::isFinite)
                ?: fail("$name holds a NaN")
        }
    }

    private fun <T> reading(file: Path, read: () -> T): T = try {
        read()
    } catch (e: IOException) {
        throw FileErrors.cannotRead(file, e)
    }

    private fun fail(fault: String): Nothing = throw KationException("$path: $fault; copy the model's folder again.")

    private companion object {
        const val MOST_BYTES = 1 shl 20
        val ACTIVATIONS = mapOf("6" to Activation.IDENTITY, "9" to Activation.CELU)
    }
}
