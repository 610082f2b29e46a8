package dev.kation.dsl

import dev.kation.support.Units
import java.math.MathContext
import java.time.Duration

/** A distance, such as `3.5.angstrom`. */
data class Length(val angstroms: Double) : Comparable<Length> {
    operator fun plus(other: Length): Length = Length(angstroms + other.angstroms)

    operator fun minus(other: Length): Length = Length(angstroms - other.angstroms)

    operator fun times(factor: Number): Length = Length(angstroms * factor.toDouble())

    operator fun div(divisor: Number): Length = Length(angstroms / divisor.toDouble())

    operator fun div(other: Length): Double = angstroms / other.angstroms

    override fun compareTo(other: Length): Int = angstroms.compareTo(other.angstroms)

    override fun toString(): String = "${significant(angstroms)} Å"

    companion object {
        /** Reads text such as `3.5A`, `0.35 nm` or `6bohr`. */
        fun parse(text: String): Length = Length(Dimension.LENGTH.parse(text))
    }
}

/** A span of simulated or real time, such as `0.5.fs` or `3.minutes`. */
data class Time(val femtoseconds: Double) : Comparable<Time> {
    val picoseconds: Double get() = femtoseconds / Units.PICOSECOND
    val seconds: Double get() = femtoseconds / SECOND

    fun toDuration(): Duration = Duration.ofNanos(Math.round(femtoseconds / Units.NANOSECOND))

    operator fun plus(other: Time): Time = Time(femtoseconds + other.femtoseconds)

    operator fun minus(other: Time): Time = Time(femtoseconds - other.femtoseconds)

    operator fun times(factor: Number): Time = Time(femtoseconds * factor.toDouble())

    operator fun div(divisor: Number): Time = Time(femtoseconds / divisor.toDouble())

    operator fun div(other: Time): Double = femtoseconds / other.femtoseconds

    override fun compareTo(other: Time): Int = femtoseconds.compareTo(other.femtoseconds)

    override fun toString(): String = when {
        femtoseconds >= SECOND / 1000 -> "${significant(seconds)} s"
        femtoseconds >= Units.NANOSECOND -> "${significant(femtoseconds / Units.NANOSECOND)} ns"
        femtoseconds >= Units.PICOSECOND -> "${significant(picoseconds)} ps"
        else -> "${significant(femtoseconds)} fs"
    }

    companion object {
        /** Reads text such as `0.5fs`, `20 ps` or `3min`. */
        fun parse(text: String): Time = Time(Dimension.TIME.parse(text))
    }
}

/** An absolute temperature, such as `298.kelvin`. */
data class Temperature(val kelvins: Double) : Comparable<Temperature> {
    override fun compareTo(other: Temperature): Int = kelvins.compareTo(other.kelvins)

    override fun toString(): String = "${significant(kelvins)} K"

    companion object {
        /** Reads text such as `300K`, or a bare number of kelvins. */
        fun parse(text: String): Temperature = Temperature(Dimension.TEMPERATURE.parse(text))
    }
}

/** An energy, such as `1.eV`. */
data class Energy(val electronvolts: Double) : Comparable<Energy> {
    operator fun plus(other: Energy): Energy = Energy(electronvolts + other.electronvolts)

    operator fun minus(other: Energy): Energy = Energy(electronvolts - other.electronvolts)

    operator fun unaryMinus(): Energy = Energy(-electronvolts)

    operator fun times(factor: Number): Energy = Energy(electronvolts * factor.toDouble())

    operator fun div(divisor: Number): Energy = Energy(electronvolts / divisor.toDouble())

    operator fun div(other: Energy): Double = electronvolts / other.electronvolts

    override fun compareTo(other: Energy): Int = electronvolts.compareTo(other.electronvolts)

    override fun toString(): String = "${significant(electronvolts)} eV"

    companion object {
        /** Reads text such as `25meV`, `0.1 hartree` or `1kcal/mol`. */
        fun parse(text: String): Energy = Energy(Dimension.ENERGY.parse(text))
    }
}

/** A pressure, such as `1.bar`. */
data class Pressure(val eVPerCubicAngstrom: Double) : Comparable<Pressure> {
    override fun compareTo(other: Pressure): Int = eVPerCubicAngstrom.compareTo(other.eVPerCubicAngstrom)

    override fun toString(): String = "${significant(1e4 * eVPerCubicAngstrom / Units.GIGAPASCAL)} bar"

    companion object {
        /** Reads text such as `1bar`, `1 atm` or `2GPa`. */
        fun parse(text: String): Pressure = Pressure(Dimension.PRESSURE.parse(text))
    }
}

internal const val SECOND = 1e15

val Number.angstrom: Length get() = Length(toDouble())
val Number.bohr: Length get() = angstrom * Units.BOHR
val Number.nm: Length get() = angstrom * Units.NANOMETER

val Number.fs: Time get() = Time(toDouble())
val Number.ps: Time get() = fs * Units.PICOSECOND
val Number.ns: Time get() = fs * Units.NANOSECOND
val Number.seconds: Time get() = fs * SECOND
val Number.minutes: Time get() = seconds * 60
val Number.hours: Time get() = minutes * 60

val Number.kelvin: Temperature get() = Temperature(toDouble())

val Number.eV: Energy get() = Energy(toDouble())
val Number.meV: Energy get() = eV / 1000
val Number.hartree: Energy get() = eV * Units.HARTREE
val Number.kcalPerMol: Energy get() = eV * Units.KCAL_PER_MOL
val Number.kJPerMol: Energy get() = eV * Units.KJ_PER_MOL

val Number.GPa: Pressure get() = Pressure(toDouble() * Units.GIGAPASCAL)
val Number.bar: Pressure get() = (toDouble() / 1e4).GPa
val Number.atm: Pressure get() = (toDouble() * 1.01325).bar

private fun significant(value: Double): String = if (value.isFinite()) {
    value.toBigDecimal().round(MathContext(6)).stripTrailingZeros().toPlainString()
} else {
    value.toString()
}
