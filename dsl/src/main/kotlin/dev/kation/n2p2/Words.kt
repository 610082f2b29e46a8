package dev.kation.n2p2

import dev.kation.io.FileUnits
import dev.kation.structure.Elements
import dev.kation.structure.Species
import dev.kation.support.KationException
import dev.kation.text.Place
import dev.kation.text.readText
import java.nio.file.Path

/** One line of an n2p2 file, without its comment. */
internal class Words(val all: List<String>, val place: Place) {
    val size: Int get() = all.size

    operator fun get(index: Int): String =
        all.getOrNull(index) ?: place.fail("The line ends after '${all.last()}'; add the missing values.")

    fun number(index: Int): Double = this[index].replace(Regex("[dD]"), "e").toBigDecimalOrNull()?.toDouble()
        ?.takeIf { it.isFinite() }
        ?: place.fail("'${this[index].take(40)}' is not a number; write one such as 1.5E-03.")

    fun count(index: Int, range: IntRange = 0..Int.MAX_VALUE): Int = this[index].toIntOrNull()?.takeIf { it in range }
        ?: place.fail(
            "'${this[index].take(40)}' is not valid here; write a whole number from ${range.first} to ${range.last}.",
        )

    fun element(index: Int): Species = place.blame { Elements.of(this[index]) }
}

private val SPACES = Regex("[\\s\\u00a0]+")

internal fun wordsOf(text: String, file: String): List<Words> = text.lines().mapIndexedNotNull { index, line ->
    line.substringBefore('#').split(SPACES).filter { it.isNotEmpty() }.ifEmpty { null }
        ?.let { Words(it, Place(file, index + 1)) }
}

internal fun readWords(path: Path): List<Words> = wordsOf(readText(path), "$path")

/** The units of an n2p2 folder, in Å and eV. Its files do not state them. */
internal class ModelUnits(val length: Double, val energy: Double) {
    companion object {
        fun parse(names: String?, folder: Path): ModelUnits {
            val sizes = names?.let { FileUnits.parse(it).lengthAndEnergy().orElse(null) } ?: throw KationException(
                "The n2p2 files in $folder state no units; name both, as in --model-units bohr,hartree or " +
                    "angstrom,ev (in a script or a configuration: units).",
            )
            return ModelUnits(sizes[0], sizes[1])
        }
    }
}
