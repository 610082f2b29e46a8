package dev.kation.neighbors;

import dev.kation.structure.Cell;
import dev.kation.structure.Matrix3;
import java.util.Arrays;

/** Tells whether the candidates of the last search still hold every pair within the cutoff. */
final class Skin {
  private final double thickness;
  private final double radius;
  private final double[] searchedPositions;
  private final double[] searchedCellsAway;
  private Cell searchedCell;
  private Images searchedImages;

  /** What maps the cell of the last search to {@code deformed}, and how much skin that leaves. */
  private double[] deformation;

  private Cell deformed;
  private double slack;

  /** The radius is that of the search: cutoff + thickness, in Å. */
  Skin(int atoms, double thickness, double radius) {
    this.thickness = thickness;
    this.radius = radius;
    searchedPositions = new double[3 * atoms];
    searchedCellsAway = new double[3 * atoms];
  }

  /** Remembers a search. */
  void renew(double[] positions, double[] cellsAway, Cell cell, Images images) {
    System.arraycopy(positions, 0, searchedPositions, 0, positions.length);
    System.arraycopy(cellsAway, 0, searchedCellsAway, 0, cellsAway.length);
    searchedCell = cell;
    searchedImages = images;
    deformed = cell;
    deformation = Matrix3.identity();
    slack = thickness;
  }

  /** Whether the strain and the two longest displacements together stay within the skin. */
  boolean covers(double[] positions, Cell cell, Images images) {
    if (searchedCell == null || !images.hasCodesOf(searchedImages)) {
      return false;
    }
    if (!cell.equals(deformed)) {
      deform(cell);
    }
    double[] m = deformation;
    double longest = 0;
    double second = 0;
    for (int i = 0; i < positions.length; i += 3) {
      double x = searchedPositions[i];
      double y = searchedPositions[i + 1];
      double z = searchedPositions[i + 2];
      double dx = positions[i] - (x * m[0] + y * m[3] + z * m[6]);
      double dy = positions[i + 1] - (x * m[1] + y * m[4] + z * m[7]);
      double dz = positions[i + 2] - (x * m[2] + y * m[5] + z * m[8]);
      double squared = dx * dx + dy * dy + dz * dz;
      if (squared > second) {
        second = Math.min(squared, longest);
        longest = Math.max(squared, longest);
      }
    }
    return Math.sqrt(longest) + Math.sqrt(second) <= slack;
  }

  /**
   * Writes what each atom's crossings of cell faces since the search add to an image code. Returns
   * false if an atom has crossed more faces than the codes allow for.
   */
  boolean trackCrossings(double[] cellsAway, int[] crossed) {
    Arrays.fill(crossed, 0);
    for (int i = 0; i < cellsAway.length; i++) {
      double crossings = cellsAway[i] - searchedCellsAway[i];
      if (crossings != 0) {
        if (Math.abs(crossings) > 1) {
          return false;
        }
        crossed[i / 3] += ((int) crossings) * searchedImages.stride(i % 3);
      }
    }
    return true;
  }

  private void deform(Cell cell) {
    deformed = cell;
    deformation = Matrix3.times(Matrix3.transpose(searchedCell.reciprocal()), cell.basis());
    double squaredStrain = 0;
    for (int k = 0; k < 9; k++) {
      double strain = deformation[k] - (k % 4 == 0 ? 1 : 0);
      squaredStrain += strain * strain;
    }
    slack = thickness - Math.sqrt(squaredStrain) * radius;
  }
}
