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
        val usual = defaultOf(settings)
        val values = components(usual, tree, listOf(wire))
        val inputs = items(wired).map { Text(TreeDecoder(it).decodeString(), it.place) }
        return create(inputs) { name -> construct(usual, values + (NAME to name)) }
    }
}

private const val NAME = "name"

private fun items(tree: Tree) = (tree as? Tree.Sequence)?.items ?: listOf(tree)

private fun <R> defaultOf(type: Class<R>): R = type.cast(type.getField("DEFAULT").get(null))

/** What a tree changes of the [usual] record. A bare value stands for the first component. */
private fun components(usual: Any, tree: Tree, others: List<String> = listOf()): Map<String, Any> {
    val known = usual.javaClass.recordComponents.filter { it.name != NAME }
    val entries = (tree as? Tree.Mapping)?.entries ?: listOf(Tree.Scalar(known[0].name, tree.place) to tree)
    return entries.filter { it.first.text !in others }.associate { (key, value) ->
        val component = known.find { it.name == key.text }
            ?: key.place.unknown("key", key.text.orEmpty(), others + known.map { it.name })
        val isLength = component.name == "start" || component.name.endsWith("cutoff", ignoreCase = true)
        component.name to value.place.blame {
            when {
                isLength -> Length.parse(TreeDecoder(value).decodeString()).angstroms
                else -> read(component.genericType, value, component.accessor.invoke(usual))
            }
        }
    }
}

private fun read(type: Type, tree: Tree, usual: Any? = null): Any = when {
    type is ParameterizedType -> items(tree).map { read(type.actualTypeArguments[0], it) }

    type == Int::class.java || type == Int::class.javaObjectType -> TreeDecoder(tree).decodeInt()

    type == Double::class.java -> TreeDecoder(tree).decodeDouble()

    type == Boolean::class.java -> TreeDecoder(tree).decodeBoolean()

    (type as Class<*>).isRecord -> tree.place.blame { nested(defaultOf(type), usual, tree) }

    else -> {
        val given = TreeDecoder(tree).decodeString()
        type.enumConstants.find { (it as Enum<*>).isSpelled(given) }
            ?: tree.place.unknown("value", given, type.enumConstants.map { it.toString().lowercase() })
    }
}

/** Keys left out stay as the block has them, unless a kind is named: that starts from the [general] defaults. */
private fun nested(general: Any, ofBlock: Any?, tree: Tree): Any {
    val usual = ofBlock ?: general
    val values = components(usual, tree)
    return construct(if ("kind" in values || "kinds" in values) general else usual, values)
}

private fun <R : Any> construct(usual: R, values: Map<String, Any>): R {
    val components = usual.javaClass.recordComponents
    val constructor = usual.javaClass.getConstructor(*components.map { it.type }.toTypedArray())
    try {
        return constructor.newInstance(*components.map { values[it.name] ?: it.accessor.invoke(usual) }.toTypedArray())
    } catch (e: InvocationTargetException) {
        throw e.targetException
    }
}
