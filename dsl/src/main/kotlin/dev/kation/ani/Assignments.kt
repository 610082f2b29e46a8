package dev.kation.ani

import dev.kation.support.KationException
import dev.kation.text.readText
import java.nio.file.Path

/** NeuroChem's lines of `NAME = VALUE` or `NAME = [VALUE, ...]`. What follows a comma in a name is left out. */
internal class Assignments(private val path: Path) {
    private val lines = readText(path).lines().withIndex().filter { '=' in it.value }
        .associateBy { it.value.substringBefore('=').substringBefore(',').trim().lowercase() }

    fun words(name: String): List<String> {
        val line = lines[name.lowercase()] ?: throw KationException("$path has no line for $name; add '$name = ...'.")
        return line.value.substringAfter('=').split(',').map { word ->
            word.trim { it in "[]\"'" || it.isWhitespace() }
        }
    }

    fun numbers(name: String): DoubleArray = words(name).map { word ->
        word.toDoubleOrNull()?.takeIf { it.isFinite() }
            ?: throw mistake(name, "holds '${word.take(40)}', which is no number")
    }.toDoubleArray()

    fun number(name: String): Double = numbers(name).singleOrNull() ?: throw mistake(name, "must be one number")

    fun mistake(name: String, fault: String): KationException =
        KationException("$path, line ${lines.getValue(name.lowercase()).index + 1}: $name $fault; mend it.")
}
