package dev.kation.response;

import dev.kation.analysis.Analysis;
import dev.kation.analysis.Curve;
import dev.kation.backend.ComputeOptions;
import dev.kation.electrons.ElectronPairs;
import dev.kation.model.Calculator;
import dev.kation.model.Curvature;
import dev.kation.model.Potential;
import dev.kation.structure.Cell;
import dev.kation.structure.Matrix3;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.geometry.euclidean.threed.Vector3D;

/**
 * A crystal's vibrations, from the analytic force constants of a supercell. They are exact at the
 * wave vectors that fit it, and interpolated between; so the splitting of polar modes is lost near
 * Γ.
 */
public final class Phonons {
  /**
   * The force constants from a particle of the cell to one image of another, which lies so many
   * cells away.
   */
  private record Coupling(int from, int to, double[] cells, double[] constants) {}

  private final Structure particles;
  private final List<Coupling> couplings = new ArrayList<>();

  public Phonons(Potential model, Structure crystal, int[] repeats, ComputeOptions options) {
    try (Calculator calculator = model.calculator(options)) {
      particles = calculator.withRelaxedPairs(crystal);
      Response.requireRelaxed(crystal, Vectors.longest(calculator.predict(particles).forces()));
    }
    Structure supercell = particles.repeat(repeats[0], repeats[1], repeats[2]);
    double[] x = supercell.positions();
    try (Curvature curvature = new Curvature(model, supercell, options)) {
      for (int from = 0; from < particles.size(); from++) {
        List<double[]> rows =
            IntStream.range(3 * from, 3 * from + 3).mapToObj(curvature::row).toList();
        for (int to = 0; to < supercell.size(); to++) {
          List<double[]> images =
              nearestImages(supercell.cell(), supercell.cell().between(x, from, to));
          int first = 3 * to;
          double[] shared =
              IntStream.range(0, 9)
                  .mapToDouble(k -> rows.get(k / 3)[first + k % 3] / images.size())
                  .toArray();
          for (double[] image : images) {
            couplings.add(
                new Coupling(
                    from, to % particles.size(), particles.cell().fractions(image), shared));
          }
        }
      }
    }
  }

  /** Images that are equally near share a constant, which keeps the crystal's symmetry. */
  private static List<double[]> nearestImages(Cell cell, double[] vector) {
    List<Vector3D> images = new ArrayList<>();
    for (int n = 0; n < 125; n++) {
      double[] shift = {n % 5 - 2, Math.floorDiv(n, 5) % 5 - 2, Math.floorDiv(n, 25) - 2};
      if (IntStream.range(0, 3).allMatch(axis -> cell.isPeriodic(axis) || shift[axis] == 0)) {
        images.add(new Vector3D(vector).add(new Vector3D(Matrix3.times(shift, cell.vectors()))));
      }
    }
    double least = images.stream().mapToDouble(Vector3D::getNorm).min().orElseThrow();
    return images.stream()
        .filter(image -> image.getNorm() < least + 1e-4)
        .map(Vector3D::toArray)
        .toList();
  }

  /**
   * In cm⁻¹ and ascending, at a wave vector in units of the reciprocal cell. An unstable mode's is
   * negative.
   */
  public double[] wavenumbers(double... q) {
    if (q.length != 3) {
      throw new KationException("A wave vector has three components, not " + q.length + ".");
    }
    // A Hermitian matrix as a real one of twice the size, which has each eigenvalue twice.
    int size = 3 * particles.size();
    SimpleMatrix matrix = new SimpleMatrix(2 * size, 2 * size);
    for (Coupling c : couplings) {
      double phase = 2 * Math.PI * new Vector3D(q).dotProduct(new Vector3D(c.cells));
      double[] turn = {Math.cos(phase), -Math.sin(phase), Math.sin(phase), Math.cos(phase)};
      for (int k = 0; k < 36; k++) {
        int row = k / 18 * size + 3 * c.from + k % 9 / 3;
        int column = k / 9 % 2 * size + 3 * c.to + k % 3;
        matrix.set(row, column, matrix.get(row, column) + turn[k / 9] * c.constants[k % 9]);
      }
    }
    int[] cores = twice(false, size);
    SimpleMatrix own =
        Matrices.relaxed(
            matrix, cores, twice(true, size), "the electron pairs of " + particles.origin());
    double[] masses = particles.masses();
    SimpleMatrix scales =
        SimpleMatrix.diag(
            Arrays.stream(cores).mapToDouble(i -> 1 / Math.sqrt(masses[i % size / 3])).toArray());
    double[] values = Matrices.eigen(scales.mult(own).mult(scales)).values();
    return IntStream.range(0, values.length / 2)
        .mapToDouble(k -> Response.wavenumber(values[2 * k]))
        .toArray();
  }

  private int[] twice(boolean pairs, int size) {
    return Arrays.stream(Matrices.coordinates(ElectronPairs.indices(particles, pairs)))
        .flatMap(i -> IntStream.of(i, i + size))
        .toArray();
  }

  /**
   * The branches along straight lines through these wave vectors, with so many points on each line.
   */
  public Analysis bands(List<double[]> path, int points) {
    if (path.size() < 2 || points < 1) {
      throw new KationException(
          "Bands need a path of two or more wave vectors, and at least one point on each line.");
    }
    double[] x = new double[(path.size() - 1) * points + 1];
    double[][] values = new double[x.length][];
    for (int i = 0; i < x.length; i++) {
      int leg = Math.max(0, i - 1) / points;
      Vector3D start = new Vector3D(path.get(leg));
      Vector3D step = new Vector3D(path.get(leg + 1)).subtract(start).scalarMultiply(1.0 / points);
      x[i] =
          i == 0
              ? 0
              : x[i - 1]
                  + 2
                      * Math.PI
                      * new Vector3D(Matrix3.times(step.toArray(), particles.cell().reciprocal()))
                          .getNorm();
      values[i] = wavenumbers(start.add(i - leg * points, step).toArray());
    }
    List<Curve> branches =
        IntStream.range(0, values[0].length)
            .mapToObj(
                b ->
                    Curve.exact(
                        "Phonon bands",
                        "",
                        "Path (1/Å)",
                        "Wavenumber (cm⁻¹)",
                        x,
                        Arrays.stream(values).mapToDouble(at -> at[b]).toArray()))
            .toList();
    return new Analysis(branches, List.of(), List.of());
  }
}
