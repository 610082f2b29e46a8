package dev.kation.text

import dev.kation.support.KationException

/** A mistake that already names its place, so that nothing adds another. */
private class LocatedException(message: String, cause: Throwable? = null) : KationException(message, cause)

/** A line of a file, to blame for a mistake. */
internal data class Place(val file: String, val line: Int) {
    fun fail(message: String, cause: Throwable? = null): Nothing =
        throw LocatedException("$file, line $line: ${message.replace(Regex("\\p{Cc}"), " ")}", cause)

    /** Blames this place for whatever [action] finds wrong. */
    fun <T> blame(action: () -> T): T = try {
        action()
    } catch (e: LocatedException) {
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

private fun editDistance(a: String, b: String): Int {
    var row = IntArray(b.length + 1) { it }
    for (i in a.indices) {
        val above = row
        row = IntArray(b.length + 1) { i + 1 }
        for (j in b.indices) row[j + 1] = minOf(row[j] + 1, above[j + 1] + 1, above[j] + if (a[i] == b[j]) 0 else 1)
    }
    return row.last()
}
