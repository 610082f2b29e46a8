package dev.kation.io

import dev.kation.data.Dataset
import dev.kation.data.Labels
import dev.kation.structure.Structure
import dev.kation.support.KationException
import io.kotest.assertions.throwables.shouldThrow
import io.kotest.core.TestConfiguration
import io.kotest.engine.spec.tempdir
import io.kotest.matchers.string.shouldContain
import java.io.ByteArrayOutputStream
import java.nio.file.Path
import java.util.zip.GZIPOutputStream
import kotlin.io.path.writeBytes

/** A folder of files that a spec writes and reads back. */
class Scratch(spec: TestConfiguration) {
    val folder: Path = spec.tempdir().toPath()

    fun file(name: String, bytes: ByteArray): Path = folder.resolve(name).also { it.writeBytes(bytes) }

    fun open(text: String, name: String = "a.xyz", options: ReadOptions = ReadOptions.DEFAULT): Dataset =
        Dataset.open(file(name, text.toByteArray()), options)
}

fun units(names: String): ReadOptions = ReadOptions.DEFAULT.withUnits(names)

fun Structure.label(name: String): DoubleArray = Labels.find(this, name).orElseThrow()

fun Structure.symbols(): String = species().joinToString(" ")

fun Structure.text(key: String): String = info().getValue(key).texts().single()

fun Dataset.asText(): String = joinToString("") { ExtendedXyzWriter.format(it) }

fun numbers(vararg values: Number): DoubleArray = DoubleArray(values.size) { values[it].toDouble() }

fun gzip(bytes: ByteArray): ByteArray =
    ByteArrayOutputStream().also { out -> GZIPOutputStream(out).use { it.write(bytes) } }.toByteArray()

fun shouldRefuse(vararg words: String, action: () -> Any?) {
    val message = shouldThrow<KationException> { action() }.message
    words.forEach { message shouldContain it }
}
