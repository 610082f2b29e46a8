@file:OptIn(ExperimentalSerializationApi::class)

package dev.kation.config

import dev.kation.dsl.Length
import kotlinx.serialization.ExperimentalSerializationApi
import kotlinx.serialization.KSerializer
import kotlinx.serialization.descriptors.SerialDescriptor
import kotlinx.serialization.descriptors.buildClassSerialDescriptor
import kotlinx.serialization.encoding.Decoder
import kotlinx.serialization.encoding.Encoder
import java.lang.reflect.InvocationTargetException
import java.lang.reflect.ParameterizedType
import java.lang.reflect.Type

/**
 * Reads a block whose settings are a Java record with a `DEFAULT`, so that its keys and their defaults are declared
 * there alone. One more key, [wire], names what the block is applied to.
 */
internal abstract class RecordSerializer<R : Record, C : BlockConfig>(
    type: String,
    private val settings: Class<R>,
    private val wire: String,
    private val create: (List<Text>, (name: String) -> R) -> C,
) : KSerializer<C> {
    override val descriptor: SerialDescriptor = buildClassSerialDescriptor(type)

    override fun serialize(encoder: Encoder, value: C): Unit = throw UnsupportedOperationException("It is only read.")

    override fun deserialize(decoder: Decoder): C {
        val tree = (decoder as TreeDecoder).tree as Tree.Mapping
        val wired = tree.entries.find { it.first.text == wire }?.second
            ?: tree.place.fail("The key '$wire' is missing here; add it.")
        val values = components(settings, tree, listOf(wire))
        val inputs = items(wired).map { Text(TreeDecoder(it).decodeString(), it.place) }
        return create(inputs) { name -> construct(settings, values + (NAME to name)) }
    }
}

private const val NAME = "name"

private fun items(tree: Tree) = (tree as? Tree.Sequence)?.items ?: listOf(tree)

/** A bare value stands for the first component. */
private fun components(type: Class<*>, tree: Tree, others: List<String> = listOf()): Map<String, Any> {
    val known = type.recordComponents.filter { it.name != NAME }
    val entries = (tree as? Tree.Mapping)?.entries ?: listOf(Tree.Scalar(known[0].name, tree.place) to tree)
    return entries.filter { it.first.text !in others }.associate { (key, value) ->
        val component = known.find { it.name == key.text }
            ?: key.place.unknown("key", key.text.orEmpty(), others + known.map { it.name })
        val isLength = component.name == "start" || component.name.endsWith("cutoff", ignoreCase = true)
        component.name to value.place.blame {
            if (isLength) {
                Length.parse(
                    TreeDecoder(value).decodeString(),
                ).angstroms
            } else {
                read(component.genericType, value)
            }
        }
    }
}

private fun read(type: Type, tree: Tree): Any = when {
    type is ParameterizedType -> items(tree).map { read(type.actualTypeArguments[0], it) }

    type == Int::class.java || type == Int::class.javaObjectType -> TreeDecoder(tree).decodeInt()

    type == Double::class.java -> TreeDecoder(tree).decodeDouble()

    type == Boolean::class.java -> TreeDecoder(tree).decodeBoolean()

    (type as Class<*>).isRecord -> tree.place.blame { construct(type, components(type, tree)) }

    else -> {
        val given = TreeDecoder(tree).decodeString()
        type.enumConstants.find { (it as Enum<*>).isSpelled(given) }
            ?: tree.place.unknown("value", given, type.enumConstants.map { it.toString().lowercase() })
    }
}

private fun <R : Any> construct(type: Class<R>, values: Map<String, Any>): R {
    val usual = type.getField("DEFAULT").get(null)
    val arguments = type.recordComponents.map { values[it.name] ?: it.accessor.invoke(usual) }
    try {
        return type.getConstructor(
            *type.recordComponents.map {
                it.type
            }.toTypedArray(),
        ).newInstance(*arguments.toTypedArray())
    } catch (e: InvocationTargetException) {
        throw e.targetException
    }
}
