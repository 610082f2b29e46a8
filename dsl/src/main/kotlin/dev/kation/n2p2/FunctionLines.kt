package dev.kation.n2p2

import dev.kation.descriptors.symmetry.SymmetryFunction
import dev.kation.graph.Angular
import dev.kation.graph.Radial
import dev.kation.graph.Taper

/** By n2p2's `cutoff_type`. */
internal val CUTOFFS: List<Taper> =
    listOf(Taper.HARD, Taper.COSINE, Taper.TANH, Taper.TANH_NORMALIZED, Taper.EXPONENTIAL) +
        listOf(Taper.P1, Taper.P2, Taper.P3, Taper.P4)

/** These have no inner radius. */
internal val WITHOUT_ALPHA: Set<Taper> = setOf(Taper.HARD, Taper.TANH, Taper.TANH_NORMALIZED)

private val SUBTYPES: Map<String, Pair<Taper, Boolean>> = mapOf("e" to (Taper.EXPONENTIAL to false)) +
    Taper.entries.filter { it.order() > 0 }.flatMap {
        listOf(
            "p${it.order()}" to (it to false),
            "p${it.order()}a" to (it to true),
        )
    }

/** One of n2p2's types: the arguments of its line, and those by which it is sorted. */
private class Type(val number: Int, arguments: String, order: String, val narrow: Boolean = false) {
    val arguments = arguments.split(' ')
    val order = order.split(' ')
}

private val TYPES = listOf(
    Type(2, "e1 eta rs rc", "rc eta rs e1"),
    Type(3, "e1 e2 eta lambda zeta rc rs", "rc eta rs zeta lambda e1 e2", narrow = true),
    Type(9, "e1 e2 eta lambda zeta rc rs", "rc eta rs zeta lambda e1 e2"),
    Type(12, "eta rs rc", "rc eta rs"),
    Type(13, "eta rs lambda zeta rc", "rc eta rs zeta lambda", narrow = true),
    Type(20, "e1 rl rc subtype", "subtype e1 rc rl"),
    Type(21, "e1 e2 rl rc left right subtype", "subtype e1 e2 rc rl left right", narrow = true),
    Type(22, "e1 e2 rl rc left right subtype", "subtype e1 e2 rc rl left right"),
    Type(23, "rl rc subtype", "subtype rc rl"),
    Type(24, "rl rc left right subtype", "subtype rc rl left right", narrow = true),
    Type(25, "rl rc left right subtype", "subtype rc rl left right"),
)

/** A function with the values by which n2p2 sorts it. Inputs and scaling rows follow that order. */
internal class FunctionLine(val function: SymmetryFunction, private val key: List<Comparable<*>>) :
    Comparable<FunctionLine> {
    override fun compareTo(other: FunctionLine): Int =
        key.zip(other.key).asSequence().map { (a, b) -> compareValues(a, b) }.find { it != 0 } ?: 0
}

internal fun sortedFunctions(deck: Deck): List<SymmetryFunction> = functionLines(deck).sorted().map { it.function }

internal fun functionLines(deck: Deck): List<FunctionLine> {
    // Compact functions have no use for it, but a deck of them may state it.
    deck.find("cutoff_type")
    return deck.all("symfunction_short").map { line -> line.place.blame { parse(line, deck) } }
}

private fun parse(line: Words, deck: Deck): FunctionLine {
    val type =
        TYPES.find { "${it.number}" == line[2] } ?: line.place.unknown("type", line[2], TYPES.map { "${it.number}" })
    val given = line.size - 3
    if (given != type.arguments.size && !(type.arguments.last() == "rs" && given == type.arguments.size - 1)) {
        line.place.fail("Type ${type.number} takes ${type.arguments.joinToString(" ")}, but this has $given values.")
    }
    fun at(name: String) = 3 + type.arguments.indexOf(name)

    // Adding zero turns −0 into 0, which sort alike.
    fun number(name: String) = if (at(name) < line.size) line.number(at(name)) + 0.0 else 0.0
    fun length(name: String) = number(name) * deck.units.length
    val neighbors = listOf("e1", "e2").filter { it in type.arguments }.map { deck.elementAt(line, at(it)) }
        .sortedBy { it.atomicNumber() }
    val radial = if ("subtype" in type.arguments) {
        val name = line[at("subtype")]
        val (taper, asymmetric) = SUBTYPES[name] ?: line.place.unknown("subtype", name, SUBTYPES.keys)
        Radial.compact(length("rl"), length("rc"), taper, asymmetric)
    } else {
        val cutoff = deck.require("cutoff_type")
        val taper = CUTOFFS[cutoff.count(1, CUTOFFS.indices)]
        val alpha = if (cutoff.size > 2 && taper !in WITHOUT_ALPHA) cutoff.number(2) else 0.0
        if (alpha < 0 || alpha >= 1) cutoff.place.fail("alpha is $alpha; give one from 0 to below 1.")
        val eta = number("eta") / deck.units.length / deck.units.length
        Radial.gaussian(eta, length("rs"), length("rc"), taper, alpha * length("rc"))
    }
    val angular = when {
        "zeta" in type.arguments -> Angular.power(number("lambda"), number("zeta"))
        "left" in type.arguments -> Angular.window(number("left"), number("right"), radial.taper())
        else -> null
    }
    val center = deck.elementAt(line, 1)
    val key = type.order.map { name ->
        when (name) {
            "subtype" -> line[at(name)]
            "e1" -> neighbors[0].atomicNumber()
            "e2" -> neighbors[1].atomicNumber()
            else -> number(name)
        }
    }
    val function = SymmetryFunction(center, neighbors, radial, angular, type.narrow)
    return FunctionLine(function, listOf(center.atomicNumber(), type.number) + key)
}

/** The line for a function, or null if n2p2 has nothing like it. */
internal fun lineOf(function: SymmetryFunction, units: ModelUnits): String? {
    val (radial, angular) = function.radial() to function.angular()
    val values = mutableMapOf<String, Any>("rc" to radial.right() / units.length)
    function.neighbors().forEachIndexed { k, neighbor -> values["e${k + 1}"] = neighbor }
    if (radial.form() == Radial.Form.CUTOFF) {
        values += listOf("eta" to radial.eta() * units.length * units.length, "rs" to radial.shift() / units.length)
    } else {
        val shape = radial.taper() to (radial.form() == Radial.Form.ASYMMETRIC)
        values["subtype"] = SUBTYPES.entries.find { it.value == shape && radial.eta() == 0.0 }?.key ?: return null
        values["rl"] = radial.left() / units.length
    }
    if (angular?.isWindow == true) {
        val (left, right) = angular.left() to angular.right()
        val smooth = (left >= 0 && right <= 180) || (left + right in listOf(0.0, 360.0) && right - left <= 360)
        if (angular.taper() != radial.taper() || !smooth) return null
        values += listOf("left" to left, "right" to right)
    } else if (angular != null) {
        values += listOf("lambda" to angular.lambda(), "zeta" to angular.zeta())
    }
    return TYPES.find { it.arguments.toSet() == values.keys && it.narrow == function.narrow() }?.let { type ->
        "symfunction_short ${function.center()} ${type.number} ${type.arguments.joinToString(" ") { "${values[it]}" }}"
    }
}
