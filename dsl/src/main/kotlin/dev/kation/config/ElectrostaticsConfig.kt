package dev.kation.config

import dev.kation.dsl.*
import dev.kation.lattice.Splitting
import dev.kation.support.KationException
import dev.kation.terms.ChargeEquilibration
import dev.kation.terms.Coulomb
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

@Serializable
private class SummationConfig(
    val accuracy: Double = Splitting.DEFAULT.accuracy(),
    val cutoff: Text? = null,
    val method: Text? = null,
) {
    fun build() = summation(
        accuracy,
        cutoff?.use(Length::parse) ?: Splitting.DEFAULT.cutoff().angstrom,
        method?.toEnum<LatticeMethod>() ?: LatticeMethod.AUTO,
    )
}

private fun Wiring.atoms(name: Text): Feature<Atom> = atoms(listOf(name))

private fun Wiring.widthsOf(name: Text?) = name?.let(::atoms) ?: ChargeEquilibration.covalentRadii(model.builder)

private enum class DampingKind { NONE, GAUSSIAN, THOLE, TANG_TOENNIES }

@Serializable
@SerialName("coulomb")
private class CoulombConfig(
    val charges: Text,
    val damping: Text? = null,
    val widths: Text? = null,
    val switch: List<Text>? = null,
    val bonded: List<Double>? = null,
    val selfEnergy: Boolean = false,
    val summation: SummationConfig = SummationConfig(),
) : BlockConfig() {
    override fun Wiring.build(name: String): Any {
        if ((switch?.size ?: 2) != 2 || (bonded?.size ?: 3) != 3) {
            throw KationException("'switch' needs two lengths, and 'bonded' three shares.")
        }
        val shaped = when (damping?.toEnum<DampingKind>() ?: DampingKind.NONE) {
            DampingKind.NONE -> Damping.NONE
            DampingKind.GAUSSIAN -> Damping.gaussian(widthsOf(widths))
            DampingKind.THOLE -> Damping.thole(widthsOf(widths))
            DampingKind.TANG_TOENNIES -> Damping.tangToennies(widthsOf(widths))
        }
        val factors = listOfNotNull(
            switch?.map { it.use(Length::parse).angstroms }?.let { Damping.switched(it[0], it[1]) },
            bonded?.let { Damping.bonded(it[0], it[1], it[2]) },
        )
        val pairs = coulomb(atoms(charges), factors.fold(shaped, Damping::times), summation.build())
        return if (selfEnergy) pairs + Coulomb.selfEnergy(atoms(charges), widthsOf(widths)) else pairs
    }
}

@Serializable
@SerialName("chargeEquilibration")
private class ChargeEquilibrationConfig(
    val electronegativity: Text,
    val hardness: Text? = null,
    val widths: Text? = null,
    val summation: SummationConfig = SummationConfig(),
) : BlockConfig() {
    override fun Wiring.build(name: String) =
        chargeEquilibration(atoms(electronegativity), hardness?.let(::atoms), widthsOf(widths), summation.build(), name)
}

@Serializable
@SerialName("chargeCorrection")
private class ChargeCorrectionConfig(val charges: Text, val share: Text? = null) : BlockConfig() {
    override fun Wiring.build(name: String) =
        atoms(charges).let { chargeCorrection(it, share?.let(::atoms) ?: it.pow(0)) }
}

@Serializable
@SerialName("dipole")
private class DipoleConfig(val charges: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = dipoleOf(atoms(charges))
}

@Serializable
@SerialName("valenceCharges")
private class ValenceChargesConfig(val share: Text) : BlockConfig() {
    override fun Wiring.build(name: String) = valenceCharges(atoms(share))
}

@Serializable
@SerialName("d4Charges")
private class D4ChargesConfig(val summation: SummationConfig = SummationConfig()) : BlockConfig() {
    override fun Wiring.build(name: String) = model.d4Charges(summation.build())
}

@Serializable
@SerialName("fixedCharges")
private class FixedChargesConfig(val molecules: Map<String, List<Double>>) : BlockConfig() {
    override fun Wiring.build(name: String) = model.fixedCharges(*molecules.toList().toTypedArray())
}

/** Without `charges`, the field's potential. */
@Serializable
@SerialName("uniformField")
private class UniformFieldConfig(val field: List<Double>? = null, val charges: Text? = null) : BlockConfig() {
    override fun Wiring.build(name: String) = (
        field?.let { model.constant(*it.toDoubleArray()) }
            ?: model.appliedField()
        )
        .let { vector -> charges?.let { uniformField(atoms(it), vector) } ?: fieldPotential(vector) }
}
