/** The model of FeNNol's crate.yaml. */
fun fennolCrate(vararg elements: Species): Potential = potential(*elements) {
    val angles = crateAngles(
        channels = 32,
        aroundHydrogen = false,
        angles = fourierAngles(5),
        basis = gaussianBasis(8, 0.8.angstrom, trainable = true),
        envelope = polynomialSwitch(20, trainable = true),
    )
    val x = crate(
        neighbors(5.1.angstrom),
        crateLayers(3),
        width = 512,
        encoding = electronicStructure,
        basis = bernsteinBasis(10, trainable = true),
        envelope = polynomialSwitch(3, trainable = true),
        angular = angles,
    )
    energy("network", mlp(256, 192, 160)(x))
}
