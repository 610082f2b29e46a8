package dev.kation.optimization;

import static dev.kation.support.Vectors.dot;
import static dev.kation.support.Vectors.longest;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Nocedal's limited-memory BFGS, Math. Comp. 35, 773 (1980), with bounded steps. */
final class Lbfgs extends Minimizer {
  private static final int MEMORY = 30;
  private static final int MOST_HALVINGS = 8;

  /** Of a stiff bond, in eV/Å²: the guess before any curvature is known. */
  private static final double STIFFNESS = 70;

  private record Secant(double[] move, double[] change, double curvature) {}

  private final List<Secant> secants = new ArrayList<>();

  Lbfgs(Objective objective, double[] start, double longestMove) {
    super(objective, start, longestMove);
  }

  @Override
  public void step() {
    double[] direction = direction();
    double[] from = x.clone();
    double[] before = forces.clone();
    double height = value;
    double length = Math.min(1, longestMove / longest(direction));
    for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++, length /= 2) {
      System.arraycopy(from, 0, x, 0, x.length);
      add(x, length, direction);
      value = objective.evaluate(x, forces);
      // Near a minimum, rounding swamps the change of a float32 energy, but not the forces' work.
      double work = length * (dot(before, direction) + dot(forces, direction)) / 2;
      if (value < height || (work > 0 && value - height < 1e-6 * x.length)) {
        break;
      }
    }
    add(from, -1, x);
    add(before, -1, forces);
    Arrays.setAll(from, i -> -from[i]);
    double curvature = dot(from, before);
    if (curvature > 1e-8 * Math.sqrt(dot(from, from) * dot(before, before))) {
      secants.add(new Secant(from, before, curvature));
      if (secants.size() > MEMORY) {
        secants.remove(0);
      }
    } else {
      secants.clear();
    }
  }

  private double[] direction() {
    double[] direction = forces.clone();
    double[] weights = new double[secants.size()];
    for (int n = weights.length - 1; n >= 0; n--) {
      weights[n] = dot(secants.get(n).move, direction) / secants.get(n).curvature;
      add(direction, -weights[n], secants.get(n).change);
    }
    Secant last = secants.isEmpty() ? null : secants.get(weights.length - 1);
    // Where the surface bends down, a step by the guessed stiffness alone would crawl.
    double scale =
        last != null
            ? last.curvature / dot(last.change, last.change)
            : Math.max(1 / STIFFNESS, 0.1 * longestMove / Math.max(longest(forces), 1e-300));
    Arrays.setAll(direction, i -> scale * direction[i]);
    for (int n = 0; n < weights.length; n++) {
      Secant secant = secants.get(n);
      add(direction, weights[n] - dot(secant.change, direction) / secant.curvature, secant.move);
    }
    return direction;
  }
}
