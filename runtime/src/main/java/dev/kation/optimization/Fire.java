package dev.kation.optimization;

import static dev.kation.support.Vectors.dot;
import static dev.kation.support.Vectors.longest;

import java.util.Arrays;

/**
 * The fast inertial relaxation engine, with the constants of Phys. Rev. Lett. 97, 170201 (2006).
 */
final class Fire extends Minimizer {
  private static final double FIRST_MIXING = 0.1;
  private static final double LONGEST_TIME = 1;
  private static final int DELAY = 5;

  private final double[] velocities;
  private double dt = LONGEST_TIME / 10;
  private double mixing = FIRST_MIXING;
  private int downhill;

  Fire(Objective objective, double[] start, double longestMove) {
    super(objective, start, longestMove);
    velocities = new double[start.length];
  }

  @Override
  public void step() {
    if (dot(forces, velocities) >= 0) {
      double speed = Math.sqrt(dot(velocities, velocities) / dot(forces, forces));
      Arrays.setAll(velocities, i -> (1 - mixing) * velocities[i] + mixing * speed * forces[i]);
      if (++downhill > DELAY) {
        dt = Math.min(1.1 * dt, LONGEST_TIME);
        mixing *= 0.99;
      }
    } else {
      Arrays.fill(velocities, 0);
      dt /= 2;
      mixing = FIRST_MIXING;
      downhill = 0;
    }
    add(velocities, dt, forces);
    add(x, Math.min(dt, longestMove / longest(velocities)), velocities);
    value = objective.evaluate(x, forces);
  }
}
