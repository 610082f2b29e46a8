@file:JvmName("KernelMain")

package dev.kation.notebook

import dev.kation.support.Internal
import java.io.File
import java.lang.reflect.Proxy
import java.nio.file.Path
import kotlin.io.path.Path
import kotlin.io.path.createTempFile
import kotlin.io.path.deleteIfExists
import kotlin.io.path.listDirectoryEntries
import kotlin.io.path.name
import kotlin.io.path.readText
import kotlin.io.path.writeText

private const val KERNEL = "org.jetbrains.kotlinx.jupyter"

/**
 * Starts the real Kotlin kernel, with Kation on the cells' class path. Takes the kernel's folder, the folder of
 * Kation's jars, and Jupyter's connection file.
 *
 * The kernel looks for integrations only after a cell has run, so this runs an empty one first. The hook for that is
 * not in the published API, hence the reflection.
 */
@Internal
fun main(args: Array<String>) {
    val (home, lib, connection) = args
    System.getProperties().putIfAbsent("logback.configurationFile", "dev/kation/notebook/logback.xml")
    val kernelJars = jarsIn(Path(home, "jars")).filterNot { it.name.endsWith("-all.jar") }
    val classPath = kernelJars + jarsForCells(Path(lib))
    val config = withHost(Path(connection)) { file ->
        val arguments = arrayOf("-classpath=${classPath.joinToString(File.pathSeparator)}", "$file", "-home=$home")
        val serializer = instance("startup.KernelJupyterParamsSerializer")
        call(
            "protocol.startup.KernelJupyterParamsKt",
            "getConfig",
            call("IkotlinKt", "parseCommandLine", arguments),
            serializer,
        )
    }
    val settings = call(
        "IkotlinKt",
        "createReplSettings",
        instance("config.DefaultKernelLoggerFactory"),
        standaloneModeWithFirstCell(),
        config,
        instance("libraries.DefaultResolutionInfoProviderFactory"),
        null,
    )
    call("IkotlinKt", "runServer", settings)
}

/** The kernel ignores Jupyter's `ip`, and listens on every interface unless its connection file has a `host`. */
private fun <T> withHost(connection: Path, read: (Path) -> T): T {
    val text = connection.readText()
    val address = Regex(""""ip"\s*:\s*("[^"]*")""").find(text)?.groupValues?.get(1) ?: return read(connection)
    val copy = createTempFile("kation-kernel", ".json")
    try {
        copy.writeText(text.replaceFirst("{", """{"host": $address,"""))
        return read(copy)
    } finally {
        copy.deleteIfExists()
    }
}

private fun standaloneModeWithFirstCell(): Any {
    val standalone = instance("api.StandaloneKernelRunMode")
    return Proxy.newProxyInstance(standalone.javaClass.classLoader, arrayOf(type("api.KernelRunMode"))) {
            _,
            method,
            args,
        ->
        if (method.name == "initializeSession") {
            type("api.CodeEvaluator").getMethod("eval", String::class.java).invoke(args[1], "Unit")
        } else {
            method.invoke(standalone, *args.orEmpty())
        }
    }
}

/** Those of the launcher's jars that a notebook needs. The kernel brings its own Kotlin. */
internal fun jarsForCells(lib: Path): List<Path> {
    val unwanted = Regex("kotlin-(stdlib|reflect|script|compiler|daemon|main-kts)|kotlinx-|picocli|slf4j")
    return jarsIn(lib).filterNot { unwanted.matchesAt(it.name, 0) }
}

private fun jarsIn(folder: Path) = folder.listDirectoryEntries("*.jar").sorted()

private fun type(name: String) = Class.forName("$KERNEL.$name")

private fun instance(name: String) = type(name).getField("INSTANCE").get(null)

private fun call(owner: String, name: String, vararg arguments: Any?) =
    type(owner).methods.single { it.name == name }.invoke(null, *arguments)
