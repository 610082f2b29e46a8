package dev.kation.config

import dev.kation.text.Place
import kotlinx.serialization.KSerializer
import kotlinx.serialization.Serializable
import kotlinx.serialization.descriptors.SerialDescriptor
import kotlinx.serialization.encoding.Decoder
import kotlinx.serialization.encoding.Encoder

/** A value that remembers its line, for mistakes that show only when it is used. */
@Serializable(LocatedSerializer::class)
internal class Located<T>(val value: T, val place: Place) {
    fun <R> use(action: (T) -> R): R = place.blame { action(value) }
}

internal class LocatedSerializer<T>(private val inner: KSerializer<T>) : KSerializer<Located<T>> {
    override val descriptor: SerialDescriptor = inner.descriptor

    override fun deserialize(decoder: Decoder): Located<T> {
        val place = (decoder as TreeDecoder).place
        return Located(decoder.decodeSerializableValue(inner), place)
    }

    override fun serialize(encoder: Encoder, value: Located<T>) = encoder.encodeSerializableValue(inner, value.value)
}

/** A name, a path, or a quantity with its unit. */
internal typealias Text = Located<String>

/** The constant of a Java enum with this name, in any letter case. */
internal inline fun <reified E : Enum<E>> Text.toEnum(): E = enumValues<E>().find { it.isSpelled(value) }
    ?: place.unknown("value", value, enumValues<E>().map { it.name.lowercase() })

/** So `ONE_HOT` may be written `oneHot` or `one-hot`. */
internal fun Enum<*>.isSpelled(text: String): Boolean =
    name.filter(Char::isLetterOrDigit).equals(text.filter(Char::isLetterOrDigit), ignoreCase = true)
