package dev.kation.text

import dev.kation.support.FileErrors
import java.io.IOException
import java.nio.file.Path
import kotlin.io.path.readBytes

/** A small text file, whichever encoding and line ends it was saved with. */
internal fun readText(path: Path): String {
    val bytes = try {
        path.readBytes()
    } catch (e: IOException) {
        throw FileErrors.cannotRead(path, e)
    }
    val start = bytes.take(2).map { it.toInt() and 0xff }
    val charset = when {
        start.toSet() == setOf(0xff, 0xfe) -> Charsets.UTF_16

        start.indexOf(0) == 0 -> Charsets.UTF_16BE

        start.indexOf(0) == 1 -> Charsets.UTF_16LE

        bytes.decodeToString().encodeToByteArray().contentEquals(bytes) -> Charsets.UTF_8

        else -> charset("windows-1252").also {
            System.err.println("$path is not UTF-8, so it is read as Windows-1252; save it as UTF-8 if that is wrong.")
        }
    }
    return String(bytes, charset).removePrefix("\ufeff").replace(Regex("\r\n?"), "\n")
}
