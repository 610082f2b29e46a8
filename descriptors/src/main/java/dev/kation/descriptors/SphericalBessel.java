package dev.kation.descriptors;

import dev.kation.graph.GraphException;
import dev.kation.graph.Terms;
import dev.kation.model.Block;
import dev.kation.model.Feature;
import dev.kation.model.Neighbors;
import dev.kation.model.Per;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * NeuralIL's descriptors (Eqs. 3–5): the power spectrum of the neighbour density of each pair of
 * species. Densities are projected first and multiplied afterwards, so the cost is linear in the
 * neighbours. Columns run over pairs of species (the upper triangle by rows), then l, then n − l.
 */
public record SphericalBessel(int nMax) implements Block {
  private static final int LARGEST_N = 12;
  private static final double SERIES_TOLERANCE = 1e-10;

  @Override
  public String name() {
    return "sphericalBessel";
  }

  public Feature<Per.Atom> apply(Neighbors near) {
    return near.model().block(this, () -> powerSpectrum(near.sumBySpecies(basis(near))));
  }

  /** The radial functions g_(n−l)l of each edge, in Å^(−3/2). */
  public Feature<Per.Edge> radial(Neighbors near) {
    if (nMax < 0 || nMax > LARGEST_N) {
      throw new GraphException("nMax is " + nMax + "; choose 0 to " + LARGEST_N);
    }
    // g is even or odd as l is, so a series in x² needs half the terms of one in x.
    List<DoubleUnaryOperator> evenParts = new ArrayList<>();
    List<Integer> parities = new ArrayList<>();
    for (int l = 0; l <= nMax; l++) {
      int parity = l % 2;
      for (DoubleUnaryOperator g : BesselFunctions.radial(l, nMax + 1 - l)) {
        parities.add(parity);
        evenParts.add(
            s -> {
              double x = Math.sqrt((s + 1) / 2);
              return g.applyAsDouble(x) / Math.pow(x, parity) / Math.pow(near.cutoff(), 1.5);
            });
      }
    }
    Feature<Per.Edge> x = near.distance().div(near.cutoff());
    Feature<Per.Edge> oddFactors =
        Feature.<Per.Edge>concat(List.of(x.pow(0), x))
            .pick(parities.stream().mapToInt(p -> p).toArray());
    return Chebyshev.approximate(x.squared().times(2).minus(1), evenParts, SERIES_TOLERANCE)
        .times(oddFactors);
  }

  /** B_nlm of Eq. 3, with m running fastest. */
  private Feature<Per.Edge> basis(Neighbors near) {
    Feature<Per.Edge> radial = radial(near);
    Terms.Builder products = new Terms.Builder();
    int column = 0;
    int function = 0;
    for (int l = 0; l <= nMax; l++) {
      for (int n = l; n <= nMax; n++, function++) {
        for (int m = -l; m <= l; m++) {
          products.add(column++, function, l * l + l + m, 1);
        }
      }
    }
    return radial.bilinear(SphericalHarmonics.of(near.direction(), nMax), column, products.build());
  }

  /** Eq. 5. */
  private Feature<Per.Atom> powerSpectrum(Feature<Per.Atom> densities) {
    int species = densities.model().species().size();
    int width = densities.width() / species;
    Terms.Builder products = new Terms.Builder();
    int descriptor = 0;
    for (int a = 0; a < species; a++) {
      for (int b = a; b < species; b++) {
        int column = 0;
        for (int l = 0; l <= nMax; l++) {
          for (int n = l; n <= nMax; n++, descriptor++) {
            for (int m = -l; m <= l; m++, column++) {
              products.add(descriptor, a * width + column, b * width + column, 1);
            }
          }
        }
      }
    }
    return densities.bilinear(densities, descriptor, products.build());
  }

  @Override
  public String toString() {
    return "nMax " + nMax;
  }
}
