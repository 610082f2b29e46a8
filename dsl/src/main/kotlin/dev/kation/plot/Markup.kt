package dev.kation.plot

import java.math.MathContext
import java.util.Locale
import kotlin.math.abs

/** Text that stays text in HTML or SVG, as content or as a quoted attribute. */
internal fun escape(text: String): String = buildString {
    for (character in text) {
        when (character) {
            '&', '<', '>', '"', '\'' -> append("&#${character.code};")

            '\n', '\t' -> append(character)

            // XML cannot hold these at all.
            in '\u0000'..'\u001f', '\ufffe', '\uffff' -> append('\ufffd')

            else -> append(character)
        }
    }
}

/** Formats with a decimal point under any locale. */
internal fun String.fill(vararg values: Any?): String = format(Locale.ROOT, *values)

/** A number for reading: rounded to [digits] significant ones, without trailing zeros. */
internal fun Double.readable(digits: Int = 4): String {
    if (!isFinite()) return toString()
    val rounded = toBigDecimal().round(MathContext(digits)).stripTrailingZeros()
    return if (this == 0.0 || abs(this) in 1e-4..1e7) {
        rounded.toPlainString()
    } else {
        "%.${rounded.precision() - 1}e".fill(rounded).replace(Regex("e\\+?(-?)0*"), "e$1")
    }
}
