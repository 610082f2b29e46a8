package dev.kation.config

import dev.kation.text.Place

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
