package dev.kation.backend.tensorflow;

import dev.kation.backend.Batch;
import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Precision;
import dev.kation.graph.Domain;
import dev.kation.graph.Node;
import dev.kation.structure.Cell;
import dev.kation.structure.Propagator;
import dev.kation.support.Internal;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.tensorflow.Output;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;

/**
 * A whole step of dynamics as one compiled function, in float64 around the model. Positions,
 * velocities and forces stay on the device; a step returns three numbers.
 */
@Internal
public final class DeviceDynamics implements Propagator, AutoCloseable {
  /** In Å. */
  public static final double SKIN = 1;

  private enum Key {
    POSITIONS,
    VELOCITIES,
    FORCES,
    /** The positions at which the candidates were listed. */
    ANCHORS,
    MOBILITY,
    KT,
    SEED
  }

  private final XlaProgram program;
  private final BatchFeeds feeds;
  private final BiFunction<double[], Cell, Batch> lister;
  private final Settings settings;
  private final double reference;
  private Cell cell;

  /**
   * Takes the nodes of the atoms' energies and forces.
   *
   * @param lister gives a batch whose neighbour list reaches a {@link #SKIN} beyond the cutoffs
   * @param reference a constant in the energy
   */
  public DeviceDynamics(
      List<Node> energiesAndForces,
      double reference,
      BiFunction<double[], Cell, Batch> lister,
      Settings settings,
      ComputeOptions options) {
    this.lister = lister;
    this.settings = settings;
    this.reference = reference;
    feeds = new BatchFeeds(options);
    program = new XlaProgram(options, tf -> define(tf, energiesAndForces));
  }

  private XlaProgram.Body define(Builder tf, List<Node> roots) {
    Map<Object, Output<?>> in = new LinkedHashMap<>();
    EnumSet.range(Key.POSITIONS, Key.MOBILITY)
        .forEach(key -> in.put(key, tf.placeholder(DataType.DT_DOUBLE, Shape.of(-1, 3))));
    Output<?> half = tf.exact(settings.timestep() / 2);
    Output<?> mobility = in.get(Key.MOBILITY);
    BinaryOperator<Output<?>> advance =
        (value, rate) -> tf.op("AddV2", value, tf.op("Mul", rate, half));
    Output<?> kT = tf.placeholder(DataType.DT_DOUBLE, Shape.scalar());
    Output<?> seed = tf.placeholder(DataType.DT_INT32, Shape.of(2));

    Output<?> before =
        advance.apply(in.get(Key.VELOCITIES), tf.op("Mul", in.get(Key.FORCES), mobility));
    Output<?> noise =
        tf.cast(
            tf.op(
                "StatelessRandomNormal",
                b -> b.setAttr("dtype", DataType.DT_FLOAT),
                tf.op("Shape", before),
                seed),
            DataType.DT_DOUBLE);
    Output<?> variance =
        tf.op(
            "Mul",
            mobility,
            tf.op("Mul", kT, tf.exact(1 - settings.damping() * settings.damping())));
    Output<?> after =
        tf.op(
            "AddV2",
            tf.op("Mul", before, tf.exact(settings.damping())),
            tf.op("Mul", noise, tf.op("Sqrt", variance)));
    Output<?> x = advance.apply(advance.apply(in.get(Key.POSITIONS), before), after);
    ResidentRows rows = new ResidentRows(tf, x);
    List<Output<?>> results =
        new Lowering(tf, roots, rows)
            .outputs.stream()
                .<Output<?>>map(
                    y ->
                        tf.op(
                            "SelectV2",
                            tf.reshape(
                                tf.op("Greater", rows.integers(Domain.ATOM), tf.scalar(0)), -1, 1),
                            tf.cast(y, DataType.DT_DOUBLE),
                            tf.exact(0)))
                .toList();
    Output<?> v = advance.apply(after, tf.op("Mul", results.get(1), mobility));

    Output<?> twiceHeat =
        tf.op("DivNoNan", tf.op("Sub", tf.op("Square", before), tf.op("Square", after)), mobility);
    // How far from its anchor an atom may be after the next step.
    UnaryOperator<Output<?>> length =
        y -> tf.op("Sqrt", tf.op("Sum", tf.op("Square", y), tf.scalar(1)));
    Output<?> reach =
        tf.op(
            "AddV2",
            length.apply(tf.op("Sub", x, in.get(Key.ANCHORS))),
            tf.op("Mul", length.apply(v), tf.exact(2 * settings.timestep())));
    in.putAll(rows.inputs);
    Set<Object> resident = Set.copyOf(in.keySet());
    in.put(Key.KT, kT);
    in.put(Key.SEED, seed);
    List<Output<?>> figures =
        List.of(
            tf.op("Sum", results.get(0), tf.ints(0, 1)),
            tf.op("Sum", twiceHeat, tf.ints(0, 1)),
            tf.op("Max", reach, tf.scalar(0)));
    return new XlaProgram.Body(
        in,
        resident,
        figures,
        Map.of(Key.POSITIONS, x, Key.VELOCITIES, v, Key.FORCES, results.get(1)));
  }

  @Override
  public void load(double[] positions, double[] velocities, double[] forces, Cell inCell) {
    cell = inCell;
    list(positions);
    Map.of(
            Key.POSITIONS,
            positions,
            Key.VELOCITIES,
            velocities,
            Key.FORCES,
            forces,
            Key.MOBILITY,
            settings.mobility())
        .forEach((key, values) -> program.upload(key, padded(values)));
  }

  private void list(double[] positions) {
    feeds.moveTo(lister.apply(positions, cell));
    program.upload(Key.ANCHORS, padded(positions));
    program.residents().stream()
        .filter(key -> !(key instanceof Key))
        .forEach(key -> program.upload(key, ResidentRows.tensor(key, feeds, positions, SKIN)));
  }

  private Tensor padded(double[] values) {
    int rows = feeds.padded(Domain.ATOM);
    return Tensors.reals(Arrays.copyOf(values, 3 * rows), Precision.F64, rows, 3);
  }

  @Override
  public Energies step(long number, double kT) {
    int[] seed = {Long.hashCode(settings.seed()) + 31 * (int) (number >>> 32), (int) number};
    List<double[]> figures =
        program.call(
            key ->
                key == Key.KT
                    ? Tensors.reals(new double[] {kT}, Precision.F64)
                    : Tensors.ints(seed, 2),
            k -> 1);
    if (figures.get(2)[0] > SKIN / 2 && Double.isFinite(figures.get(0)[0] + figures.get(2)[0])) {
      list(program.download(Key.POSITIONS, settings.mobility().length));
    }
    return new Energies(reference + figures.get(0)[0], figures.get(1)[0] / 2);
  }

  @Override
  public void read(double[] positions, double[] velocities, double[] forces) {
    Map.of(Key.POSITIONS, positions, Key.VELOCITIES, velocities, Key.FORCES, forces)
        .forEach(
            (key, values) ->
                System.arraycopy(
                    program.download(key, values.length), 0, values, 0, values.length));
  }

  @Override
  public void close() {
    program.close();
  }
}
