package dev.kation.dsl

import dev.kation.data.Dataset
import dev.kation.descriptors.symmetry.Rescaling
import dev.kation.descriptors.symmetry.SymmetryFunction
import dev.kation.descriptors.symmetry.SymmetryFunctions
import dev.kation.descriptors.symmetry.SymmetrySets
import dev.kation.graph.Angular
import dev.kation.graph.Radial
import dev.kation.model.Potential
import dev.kation.n2p2.N2p2
import dev.kation.network.Activation
import dev.kation.network.SpeciesNetworks
import dev.kation.structure.Species
import kotlin.io.path.Path

/** The shape of a cutoff function or of a compact function. */
typealias Taper = dev.kation.graph.Taper
typealias Scaling = Rescaling.Kind
typealias GaussianScheme = SymmetrySets.Scheme

/** exp(−η (r − shift)²) times a cutoff function that starts to fall at [inner]. [eta] is in Å⁻². */
fun gaussian(
    eta: Double,
    cutoff: Length,
    shift: Length = 0.angstrom,
    taper: Taper = Taper.COSINE,
    inner: Length = 0.angstrom,
): Radial = Radial.gaussian(eta, shift.angstroms, cutoff.angstroms, taper, inner.angstroms)

/** A symmetric polynomial between two distances. The first may be negative. */
fun psf(from: Length, to: Length, taper: Taper = Taper.P2): Radial =
    Radial.compact(from.angstroms, to.angstroms, taper, false)

/** An asymmetric one, which has a narrower peak and longer tails. */
fun pas(from: Length, to: Length, taper: Taper = Taper.P2): Radial =
    Radial.compact(from.angstroms, to.angstroms, taper, true)

/** 2^(1−ζ) (1 + λ cos θ)^ζ. */
fun cosinePower(lambda: Number, zeta: Number): Angular = Angular.power(lambda.toDouble(), zeta.toDouble())

/** A polynomial between two angles in degrees, which may lie beyond 0° and 180°. */
fun angleWindow(from: Number, to: Number, taper: Taper = Taper.P2): Angular =
    Angular.window(from.toDouble(), to.toDouble(), taper)

val organicAngles: List<Angular> = SymmetrySets.ORGANIC_ANGLES

fun gaussians(scheme: GaussianScheme, count: Int, cutoff: Length, taper: Taper = Taper.COSINE): List<Radial> =
    SymmetrySets.gaussians(scheme, count, cutoff.angstroms, taper)

/** One function. Without a [neighbor], all count, weighted by their atomic numbers. */
fun radialFunction(center: Species, neighbor: Species?, shape: Radial): SymmetryFunction =
    SymmetryFunction(center, listOfNotNull(neighbor), shape, null, false)

/** One function. A [narrow] one also has the shape as a factor of the distance between the neighbours. */
fun angularFunction(
    center: Species,
    neighbors: Pair<Species, Species>?,
    shape: Radial,
    angle: Angular,
    narrow: Boolean = false,
): SymmetryFunction = SymmetryFunction(center, neighbors?.toList().orEmpty(), shape, angle, narrow)

/** The shapes for every pair of species. Sets add up with `+`. */
fun radialSet(species: List<Species>, shapes: List<Radial>, weighted: Boolean = false): List<SymmetryFunction> =
    SymmetrySets.radial(species, shapes, weighted)

fun angularSet(
    species: List<Species>,
    shapes: List<Radial>,
    angles: List<Angular>,
    narrow: Boolean = false,
    weighted: Boolean = false,
): List<SymmetryFunction> = SymmetrySets.angular(species, shapes, angles, narrow, weighted)

/**
 * The generic set of Bircher, Singraber and Dellago (Eqs. 18–21), with their organic angles. The defaults, at a
 * cutoff of 15 bohr, give their PAS set.
 */
fun polynomialSet(
    species: List<Species>,
    cutoff: Length,
    asymmetric: Boolean = true,
    centered: Int = 6,
    shifted: Int = 5,
    widest: Length = cutoff * 14 / 15,
    narrowest: Length = cutoff * 6 / 15,
    narrow: Boolean = false,
    weighted: Boolean = false,
): List<SymmetryFunction> {
    val around = SymmetrySets.centered(cutoff.angstroms, centered, widest.angstroms, narrowest.angstroms, asymmetric)
    val along = SymmetrySets.shifted(cutoff.angstroms, shifted, asymmetric)
    return radialSet(species, (around + along).distinct(), weighted) +
        angularSet(species, around + along.filter { it.left() >= 0 }, organicAngles, narrow, weighted)
}

/** Centred and shifted Gaussians, and centred ones with λ = ±1 and each of [zetas]. */
fun gaussianSet(
    species: List<Species>,
    cutoff: Length,
    radial: Int = 6,
    angular: Int = 4,
    zetas: List<Number> = listOf(1, 4, 16),
    taper: Taper = Taper.COSINE,
    narrow: Boolean = true,
    weighted: Boolean = false,
): List<SymmetryFunction> {
    val shapes = listOf(GaussianScheme.IMBALZANO_CENTERED, GaussianScheme.IMBALZANO_SHIFTED)
        .flatMap { gaussians(it, radial, cutoff, taper) }
    val angles = zetas.flatMap { listOf(cosinePower(1, it), cosinePower(-1, it)) }
    return radialSet(species, shapes, weighted) +
        angularSet(
            species,
            gaussians(GaussianScheme.IMBALZANO_CENTERED, angular, cutoff, taper),
            angles,
            narrow,
            weighted,
        )
}

/** Without the functions that vary by less than [threshold] over the data. */
fun List<SymmetryFunction>.pruned(data: Dataset, threshold: Double = 1e-3): List<SymmetryFunction> =
    SymmetrySets.pruned(this, data, threshold)

/** Each atom's own functions, scaled into [range] by their statistics over the first training data. */
fun PotentialBuilder.symmetryFunctions(
    functions: List<SymmetryFunction>,
    scaling: Scaling = Scaling.SCALE_AND_CENTER,
    range: ClosedRange<Double> = 0.0..1.0,
): Feature<Atom> = SymmetryFunctions(functions, Rescaling(scaling, range.start, range.endInclusive)).apply(builder)

/** Behler and Parrinello's atomic energies: symmetry functions into a network for each species. */
fun PotentialBuilder.hdnnp(
    functions: List<SymmetryFunction>,
    vararg hidden: Int,
    activation: Activation = tanh,
    scaling: Scaling = Scaling.SCALE_AND_CENTER,
    range: ClosedRange<Double> = 0.0..1.0,
    name: String = "networks",
): Feature<Atom> {
    val networks = species.map { own ->
        SpeciesNetworks.Network.of(own, functions.count { it.center() == own }, hidden.toList(), activation)
    }
    return SpeciesNetworks(name, networks, 1.0).apply(symmetryFunctions(functions, scaling, range))
}

/** Writes a folder for n2p2 and LAMMPS's `pair_style hdnnp`. The model's only term must be an [hdnnp]. */
fun Potential.exportN2p2(folder: String, units: String = "angstrom,ev"): Unit = N2p2.export(this, Path(folder), units)
