package dev.kation.dynamics;

import dev.kation.data.Labels;
import dev.kation.structure.Cell;
import dev.kation.structure.ForceField;
import dev.kation.structure.Property;
import dev.kation.structure.Structure;
import dev.kation.support.KationException;
import dev.kation.support.Units;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The moving particles, and the kicks and drifts that every integrator is made of. It changes at
 * each step: an observer copies what it wants to keep.
 */
public final class State {
  final double[] positions;
  final double[] velocities;
  final double[] forces;

  /** One mass per coordinate, in eV·fs²/Å². */
  final double[] inertia;

  final int degreesOfFreedom;
  long step;

  /** The energy in eV that the thermostat holds or has taken away. */
  double bathEnergy;

  private final Structure start;
  private final ForceField forceField;
  private final double timestep;
  private final double[] inverseInertia;
  private double potentialEnergy;

  State(Structure start, ForceField forceField, double timestep, int degreesOfFreedom) {
    this.start = start;
    this.forceField = forceField;
    this.timestep = timestep;
    this.degreesOfFreedom = degreesOfFreedom;
    positions = start.positions();
    velocities = new double[positions.length];
    forces = new double[positions.length];
    inertia = new double[positions.length];
    inverseInertia = new double[positions.length];
    double[] masses = start.masses();
    for (int i = 0; i < inertia.length; i++) {
      if (!(masses[i / 3] > 0 && Double.isFinite(masses[i / 3]))) {
        throw new KationException(
            "In %s, %s has mass %s; give it a positive one."
                .formatted(start.origin(), describeAtom(i / 3), masses[i / 3]));
      }
      inertia[i] = masses[i / 3] * Units.AMU_ANGSTROM2_PER_FS2;
      inverseInertia[i] = 1 / inertia[i];
    }
  }

  public long step() {
    return step;
  }

  /** In fs. */
  public double time() {
    return step * timestep;
  }

  public Cell cell() {
    return start.cell();
  }

  /** In Å. They are never wrapped into the cell, so molecules stay whole and diffusion shows. */
  public double[] positions() {
    return positions.clone();
  }

  /** In Å/fs. */
  public double[] velocities() {
    return velocities.clone();
  }

  /** In eV, as are the other energies. */
  public double potentialEnergy() {
    return potentialEnergy;
  }

  public double kineticEnergy() {
    double twice = 0;
    for (int i = 0; i < velocities.length; i++) {
      twice += inertia[i] * velocities[i] * velocities[i];
    }
    return twice / 2;
  }

  /** The energy of particles and thermostat together, which exact dynamics would keep constant. */
  public double conservedEnergy() {
    return potentialEnergy + kineticEnergy() + bathEnergy;
  }

  /** In K. */
  public double temperature() {
    return 2 * kineticEnergy() / (degreesOfFreedom * Units.BOLTZMANN);
  }

  /** This moment as a structure, with velocities, energy and forces. A run can start from it. */
  public Structure frame() {
    return geometry()
        .withColumn("forces", Property.column(3, forces.clone()))
        .withColumn(Velocities.COLUMN, Property.column(3, velocities()))
        .withInfo("energy", Property.of(potentialEnergy));
  }

  /** The starting structure at these positions, with whatever a model may read from it. */
  Structure input() {
    return start.withPositions(positions);
  }

  /** The positions, without the starting structure's labels, which no longer hold. */
  Structure geometry() {
    Map<String, Property> columns = new LinkedHashMap<>(start.columns());
    columns.entrySet().removeIf(e -> isReal(e.getValue()) && !e.getKey().equals("masses"));
    Map<String, Property> info = new LinkedHashMap<>(start.info());
    info.entrySet().removeIf(e -> e.getValue().isNumeric());
    Labels.find(start, "total_charge").ifPresent(q -> info.put("total_charge", Property.of(q)));
    info.put("step", Property.integer(step));
    info.put("time_fs", Property.of(time()));
    return new Structure(start.species(), positions, cell(), columns, info, "step " + step);
  }

  String describeAtom(int atom) {
    return "atom " + atom + " (" + start.species().get(atom) + ")";
  }

  void kick(double dt) {
    for (int i = 0; i < velocities.length; i++) {
      velocities[i] += dt * forces[i] * inverseInertia[i];
    }
  }

  void drift(double dt) {
    for (int i = 0; i < positions.length; i++) {
      positions[i] += dt * velocities[i];
    }
  }

  void scaleVelocities(double factor) {
    for (int i = 0; i < velocities.length; i++) {
      velocities[i] *= factor;
    }
  }

  void updateForces() {
    potentialEnergy = forceField.evaluate(positions, cell(), forces, null);
  }

  private static boolean isReal(Property property) {
    return property.type() == Property.Type.REAL;
  }
}
