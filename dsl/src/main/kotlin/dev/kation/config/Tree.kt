package dev.kation.config

import dev.kation.support.KationException

/** A mistake that already names its place, so that nothing adds another. */
internal class ConfigException(message: String, cause: Throwable? = null) : KationException(message, cause)

internal data class Place(val file: String, val line: Int) {
    fun fail(message: String, cause: Throwable? = null): Nothing =
        throw ConfigException("$file, line $line: ${message.replace(Regex("\\p{Cc}"), " ")}", cause)

    /** Blames this place for whatever [action] finds wrong. */
    fun <T> blame(action: () -> T): T = try {
        action()
    } catch (e: ConfigException) {
        throw e
    } catch (e: KationException) {
        fail(e.message.orEmpty().trimEnd('.') + ".", e)
    }

    /** Refuses a name that is none of [valid], pointing to the nearest that is. */
    fun unknown(what: String, name: String, valid: Collection<String>): Nothing {
        val nearest = valid.minByOrNull { editDistance(name.take(100).lowercase(), it.lowercase()) }
            ?: fail("Unknown $what '$name'; there are none here, so remove it.")
        fail("Unknown $what '$name'; did you mean '$nearest'? The valid ones are ${valid.joinToString()}.")
    }
}

/** A document in any of the formats, with the line of each value. */
internal sealed interface Tree {
    val place: Place

    /** [text] is null where the document gives no value. */
    class Scalar(val text: String?, override val place: Place) : Tree

    class Sequence(val items: List<Tree>, override val place: Place) : Tree

    class Mapping(val entries: List<Pair<Scalar, Tree>>, override val place: Place) : Tree {
        init {
            val seen = mutableSetOf<String?>()
            entries.find { !seen.add(it.first.text) }?.first?.let {
                it.place.fail("The key '${it.text}' appears twice; keep one.")
            }
        }
    }
}

private fun editDistance(a: String, b: String): Int {
    var row = IntArray(b.length + 1) { it }
    for (i in a.indices) {
        val above = row
        row = IntArray(b.length + 1) { i + 1 }
        for (j in b.indices) row[j + 1] = minOf(row[j] + 1, above[j + 1] + 1, above[j] + if (a[i] == b[j]) 0 else 1)
    }
    return row.last()
}
