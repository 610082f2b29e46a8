package dev.kation.dsl

import dev.kation.graph.Unary
import dev.kation.model.Per

/** A row of numbers per [Atom], [Edge] or [Frame]. A [Global] one, such as weights, stands in for any of them. */
typealias Feature<D> = dev.kation.model.Feature<D>
typealias Atom = Per.Atom
typealias Edge = Per.Edge
typealias Triplet = Per.Triplet
typealias Frame = Per.Frame
typealias Global = Per.Global

/** The edges within a cutoff: see [PotentialBuilder.neighbors]. */
typealias Neighbors = dev.kation.model.Neighbors

/** The columns side by side. All must be of the first one's kind, or global. */
fun <D : Per> concat(first: Feature<D>, vararg others: Feature<out D>): Feature<D> =
    dev.kation.model.Feature.concat(listOf(first, *others))

operator fun <D : Per> Number.plus(x: Feature<D>): Feature<D> = x + toDouble()

operator fun <D : Per> Number.minus(x: Feature<D>): Feature<D> = x.subtractedFrom(toDouble())

operator fun <D : Per> Number.times(x: Feature<D>): Feature<D> = x * toDouble()

operator fun <D : Per> Number.div(x: Feature<D>): Feature<D> = x.reciprocal() * toDouble()

operator fun <D : Per> Feature<D>.plus(number: Int): Feature<D> = this + number.toDouble()

operator fun <D : Per> Feature<D>.minus(number: Int): Feature<D> = this - number.toDouble()

operator fun <D : Per> Feature<D>.times(number: Int): Feature<D> = this * number.toDouble()

operator fun <D : Per> Feature<D>.div(number: Int): Feature<D> = this / number.toDouble()

operator fun <D : Per> Feature<Global>.plus(x: Feature<D>): Feature<D> = x.everywhere(this) + x

operator fun <D : Per> Feature<Global>.minus(x: Feature<D>): Feature<D> = x.everywhere(this) - x

operator fun <D : Per> Feature<Global>.times(x: Feature<D>): Feature<D> = x.everywhere(this) * x

operator fun <D : Per> Feature<Global>.div(x: Feature<D>): Feature<D> = x.everywhere(this) / x

operator fun <D : Per> Feature<D>.get(columns: IntRange): Feature<D> = slice(columns.first, columns.last + 1)

operator fun <D : Per> Feature<D>.component1(): Feature<D> = get(0)

operator fun <D : Per> Feature<D>.component2(): Feature<D> = get(1)

operator fun <D : Per> Feature<D>.component3(): Feature<D> = get(2)

fun <D : Per> exp(x: Feature<D>): Feature<D> = x.exp()

fun <D : Per> ln(x: Feature<D>): Feature<D> = x.map(Unary.LOG)

fun <D : Per> sqrt(x: Feature<D>): Feature<D> = x.sqrt()

fun <D : Per> abs(x: Feature<D>): Feature<D> = x.map(Unary.ABS)

fun <D : Per> sin(x: Feature<D>): Feature<D> = x.map(Unary.SIN)

fun <D : Per> cos(x: Feature<D>): Feature<D> = x.map(Unary.COS)

fun <D : Per> tanh(x: Feature<D>): Feature<D> = x.map(Unary.TANH)

fun <D : Per> sigmoid(x: Feature<D>): Feature<D> = x.map(Unary.SIGMOID)

fun <D : Per> softplus(x: Feature<D>): Feature<D> = x.map(Unary.SOFTPLUS)

fun <D : Per> erf(x: Feature<D>): Feature<D> = x.map(Unary.ERF)

fun <D : Per> erfc(x: Feature<D>): Feature<D> = x.map(Unary.ERFC)
