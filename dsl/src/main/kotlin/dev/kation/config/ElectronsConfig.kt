package dev.kation.config

import dev.kation.dsl.*
import dev.kation.terms.PairElectrostatics
import kotlinx.serialization.SerialName
import kotlinx.serialization.Serializable

@Serializable
@SerialName("pairElectrostatics")
private class PairElectrostaticsConfig(
    val gamma: Double = PairElectrostatics.DEFAULT.gamma(),
    val accuracy: Double = PairElectrostatics.DEFAULT.accuracy(),
) : BlockConfig() {
    override fun Wiring.build(name: String) = PairElectrostatics(gamma, accuracy).apply(model.builder)
}

@Serializable
@SerialName("coreAndPairCharges")
private class PairChargesConfig : BlockConfig() {
    override fun Wiring.build(name: String) = model.coreAndPairCharges()
}
