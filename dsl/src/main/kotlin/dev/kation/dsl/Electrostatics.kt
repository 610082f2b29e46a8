package dev.kation.dsl

import dev.kation.lattice.Splitting
import dev.kation.terms.ChargeEquilibration
import dev.kation.terms.Charges
import dev.kation.terms.Coulomb

/** A short-range factor on 1/r, such as `Damping.gaussian(widths)`. */
typealias Damping = dev.kation.terms.Damping
typealias LatticeMethod = Splitting.Method

/** How exactly long-range terms are summed. The [cutoff] only shifts work between edges and the lattice sum. */
fun summation(
    accuracy: Double = Splitting.DEFAULT.accuracy(),
    cutoff: Length = Splitting.DEFAULT.cutoff().angstrom,
    method: LatticeMethod = LatticeMethod.AUTO,
): Splitting = Splitting(accuracy, cutoff.angstroms, method)

/** The electrostatic energy of charges, in open systems, slabs and crystals. */
fun coulomb(q: Feature<Atom>, damping: Damping = Damping.NONE, summation: Splitting = summation()): Feature<Atom> =
    Coulomb(damping, summation).apply(q)

/** NeuralIL's Eq. 13: the energy of Gaussian charges with each other and with themselves. */
fun gaussianCoulomb(
    q: Feature<Atom>,
    widths: Feature<out Atom> = ChargeEquilibration.covalentRadii(q.model()),
    summation: Splitting = summation(),
): Feature<Atom> = coulomb(q, Damping.gaussian(widths), summation) + Coulomb.selfEnergy(q, widths)

/** The Gaussian charges of least energy that sum to `total_charge`. By default the hardness is trained per species. */
fun chargeEquilibration(
    electronegativity: Feature<Atom>,
    hardness: Feature<out Atom>? = null,
    widths: Feature<out Atom> = ChargeEquilibration.covalentRadii(electronegativity.model()),
    summation: Splitting = summation(),
    name: String = "chargeEquilibration",
): Feature<Atom> = ChargeEquilibration(name, summation).apply(electronegativity, hardness, widths)

/** Charges that sum to `total_charge` without a solve: what they lack is spread in proportion to softplus([share]). */
fun chargeCorrection(raw: Feature<Atom>, share: Feature<out Atom> = raw.pow(0)): Feature<Atom> =
    Charges.corrected(raw, share)

/** Σ q r in e·Å, from the positions as given. */
fun dipoleOf(q: Feature<Atom>): Feature<Frame> = Charges.dipole(q)

/** Charges from dealing out all valence electrons in proportion to softplus([share]). */
fun valenceCharges(share: Feature<Atom>): Feature<Atom> = Charges.ofValenceElectrons(share)

/** The charges of DFT-D4, which have no trained parameters. */
fun PotentialBuilder.d4Charges(summation: Splitting = summation()): Feature<Atom> = Charges.d4(builder, summation)

/** Charges by molecule, such as `"NOOO" to listOf(0.8, -0.6, -0.6, -0.6)`, whose atoms stand in that order. */
fun PotentialBuilder.fixedCharges(vararg molecules: Pair<String, List<Double>>): Feature<Atom> =
    Charges.fixed(builder, molecules.map { (atoms, charges) -> java.util.Map.entry(atoms, charges) })

/** The energy of charges in a uniform field in V/Å. Fluctuating charges are refused in a periodic cell. */
fun uniformField(q: Feature<Atom>, field: Feature<out Frame>): Feature<Atom> = Charges.inField(q, field)

/** That field's potential. Added to electronegativities, it polarises equilibrated charges. */
fun fieldPotential(field: Feature<out Frame>): Feature<Atom> = Charges.fieldPotential(field.model(), field)
