package dev.kation.backend.tensorflow;

import dev.kation.graph.Domain;
import dev.kation.graph.Index;
import dev.kation.graph.Node;
import dev.kation.graph.Op;
import dev.kation.structure.Species;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.tensorflow.Output;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;

/** A lowering's rows for one structure, found by TensorFlow itself among all pairs and images. */
final class SearchedRows implements Lowering.Source {
  /** A domain's rows. What it lacks is null; {@code first} is a filtered edge's parent too. */
  private record Found(
      Output<?> center, Output<?> neighbor, Output<?> vectors, Output<?> first, Output<?> second) {}

  /** By the names that a signature gives them. */
  final Map<String, Output<?>> inputs = new LinkedHashMap<>();

  private final Builder tf;
  private final Output<?> species;
  private final Map<Domain, Found> found = new HashMap<>();

  SearchedRows(Builder tf, List<Species> known) {
    this.tf = tf;
    inputs.put("numbers", tf.placeholder(DataType.DT_INT32, Shape.of(-1)));
    inputs.put("positions", tf.placeholder(DataType.DT_DOUBLE, Shape.of(-1, 3)));
    inputs.put("cell", tf.placeholder(DataType.DT_DOUBLE, Shape.of(3, 3)));
    inputs.put("pbc", tf.placeholder(DataType.DT_BOOL, Shape.of(3)));
    Output<?> numbers = tf.ints(known.stream().mapToInt(Species::atomicNumber).toArray());
    Output<?> matches =
        tf.cast(
            tf.op("Equal", tf.reshape(inputs.get("numbers"), -1, 1), numbers), DataType.DT_INT32);
    // The root of −1 fails the check, with its message.
    Output<?> unknown =
        tf.op(
            "Sqrt",
            tf.cast(
                tf.op("Sub", tf.op("Max", matches, tf.scalar(1)), tf.scalar(1)),
                DataType.DT_DOUBLE));
    Output<?> zeros =
        tf.op(
            "CheckNumerics",
            b -> b.setAttr("message", "The model knows only the elements " + known),
            unknown);
    species =
        tf.op(
            "AddV2",
            tf.op("Sum", tf.op("Mul", matches, range(tf.scalar(known.size()))), tf.scalar(1)),
            tf.cast(zeros, DataType.DT_INT32));
  }

  /** Each atom's entry in a table by species. */
  Output<?> perSpecies(Output<?> table) {
    return tf.gather(table, species);
  }

  @Override
  public Output<?> table(Node leaf) {
    if (leaf.op() == Op.EDGE_VECTOR) {
      return tf.cast(rows(leaf.domain()).vectors, tf.real());
    }
    Shape shape = leaf.domain().isAtomic() ? Shape.of(-1, leaf.width()) : Shape.of(leaf.width());
    Output<?> given =
        inputs.computeIfAbsent(
            leaf.name().replaceFirst(".*:", ""), name -> tf.placeholder(DataType.DT_DOUBLE, shape));
    return tf.cast(tf.reshape(given, -1, leaf.width()), tf.real());
  }

  @Override
  public Output<?> integers(Object key) {
    if (!(key instanceof Index index)) {
      return tf.op("OnesLike", rows((Domain) key).center);
    }
    Found own = rows(index.from());
    Output<?> none = tf.op("ZerosLike", own.center);
    Output<?> target =
        switch (index.target()) {
          case GLOBAL, FRAME -> none;
          case CENTER -> own.center;
          case NEIGHBOR -> own.neighbor;
          case FIRST -> own.first;
          case SECOND -> own.second;
        };
    Output<?> bin =
        switch (index.bin()) {
          case NONE -> none;
          case CENTER_SPECIES -> speciesOf(own.center);
          case NEIGHBOR_SPECIES -> speciesOf(own.neighbor);
          case SPECIES_PAIR ->
              tf.op(
                  "AddV2",
                  tf.op("Mul", speciesOf(own.center), tf.scalar(index.species())),
                  speciesOf(own.neighbor));
          case SEPARATION, BOND ->
              throw new IllegalArgumentException("bonds are found on the host");
        };
    return tf.op("AddV2", tf.op("Mul", target, tf.scalar(index.bins())), bin);
  }

  private Found rows(Domain domain) {
    if (!found.containsKey(domain)) {
      Found own =
          switch (domain.kind()) {
            case GLOBAL, FRAME -> new Found(tf.ints(0), null, null, null, null);
            case ATOM, SELECTED ->
                new Found(
                    where(allows(domain.species(), range(tf.op("Size", species))), 0),
                    null,
                    null,
                    null,
                    null);
            case EDGE -> domain.filter() == null ? search(domain.cutoff()) : filter(domain);
            case TRIPLET -> pair(domain);
          };
      found.put(domain, own);
    }
    return found.get(domain);
  }

  private Found search(double cutoff) {
    Output<?> periodic = tf.cast(inputs.get("pbc"), DataType.DT_DOUBLE);
    Output<?> cell = tf.op("Mul", inputs.get("cell"), tf.reshape(periodic, 3, 1));
    // The metric, with ones for open axes, gives the dual of the periodic ones.
    Output<?> metric =
        tf.op(
            "AddV2",
            tf.matMul(cell, false, cell, true),
            tf.op("Diag", tf.op("Sub", tf.exact(1), periodic)));
    Output<?> dual = tf.matMul(tf.op("MatrixInverse", metric), false, cell, false);
    Output<?> x = inputs.get("positions");
    x =
        tf.op(
            "Sub",
            x,
            tf.matMul(tf.op("Floor", tf.matMul(x, false, dual, true)), false, cell, false));
    Output<?> reach =
        tf.cast(
            tf.op("Ceil", tf.op("Mul", tf.op("Sqrt", squares(dual)), tf.exact(cutoff))),
            DataType.DT_INT32);
    Output<?> sides = tf.op("AddV2", tf.op("Mul", reach, tf.scalar(2)), tf.scalar(1));
    Output<?> grid =
        tf.op(
            "Sub",
            tf.transpose(tf.op("UnravelIndex", range(tf.op("Prod", sides, tf.scalar(0))), sides)),
            reach);
    Output<?> shifts = tf.matMul(tf.cast(grid, DataType.DT_DOUBLE), false, cell, false);
    Output<?> all =
        tf.op(
            "AddV2", tf.op("Sub", tf.reshape(x, 1, -1, 1, 3), tf.reshape(x, -1, 1, 1, 3)), shifts);
    Output<?> squared = squares(all);
    Output<?> near =
        tf.op(
            "Where",
            tf.op(
                "LogicalAnd",
                tf.op("Less", squared, tf.exact(cutoff * cutoff)),
                tf.op("Greater", squared, tf.exact(0))));
    return new Found(column(near, 0), column(near, 1), tf.op("GatherNd", all, near), null, null);
  }

  private Found filter(Domain domain) {
    Domain.Filter filter = domain.filter();
    Found parent = rows(filter.parent());
    Output<?> joins =
        tf.op(
            "LogicalAnd",
            allows(filter.centers(), parent.center),
            allows(filter.neighbors(), parent.neighbor));
    Output<?> kept =
        where(
            tf.op(
                "LogicalAnd",
                joins,
                tf.op(
                    "Less", squares(parent.vectors), tf.exact(domain.cutoff() * domain.cutoff()))),
            0);
    return new Found(
        tf.gather(parent.center, kept),
        tf.gather(parent.neighbor, kept),
        tf.gather(parent.vectors, kept),
        kept,
        null);
  }

  /** Edges are grouped by centre, so each is tried with as many others as the largest group has. */
  private Found pair(Domain domain) {
    Found edges = rows(domain.source());
    List<Integer> wanted =
        Stream.concat(domain.species().stream(), Stream.generate(() -> Domain.ANY))
            .limit(3)
            .toList();
    Output<?> counts =
        tf.op(
            "UnsortedSegmentSum",
            tf.op("OnesLike", edges.center),
            edges.center,
            tf.op("Size", species));
    Output<?> starts = tf.op("Cumsum", b -> b.setAttr("exclusive", true), counts, tf.scalar(0));
    Output<?> tried =
        tf.op(
            "Where",
            tf.op(
                "Less",
                range(tf.op("Max", counts, tf.scalar(0))),
                tf.reshape(tf.gather(counts, edges.center), -1, 1)));
    Output<?> first = column(tried, 0);
    Output<?> center = tf.gather(edges.center, first);
    Output<?> second = tf.op("AddV2", tf.gather(starts, center), column(tried, 1));
    Output<?> fits =
        tf.op(wanted.get(1).equals(wanted.get(2)) ? "Less" : "NotEqual", first, second);
    List<Output<?>> atoms =
        List.of(center, tf.gather(edges.neighbor, first), tf.gather(edges.neighbor, second));
    for (int k = 0; k < 3; k++) {
      fits =
          tf.op(
              "LogicalAnd",
              fits,
              allows(
                  wanted.get(k) == Domain.ANY ? List.of() : wanted.subList(k, k + 1),
                  atoms.get(k)));
    }
    Output<?> kept = where(fits, 0);
    return new Found(
        tf.gather(center, kept), null, null, tf.gather(first, kept), tf.gather(second, kept));
  }

  private Output<?> allows(List<Integer> allowed, Output<?> atoms) {
    if (allowed.isEmpty()) {
      return tf.op("Equal", atoms, atoms);
    }
    Output<?> choices = tf.ints(allowed.stream().mapToInt(s -> s).toArray());
    return tf.op("Any", tf.op("Equal", tf.reshape(speciesOf(atoms), -1, 1), choices), tf.scalar(1));
  }

  private Output<?> speciesOf(Output<?> atoms) {
    return tf.gather(species, atoms);
  }

  private Output<?> where(Output<?> mask, int axis) {
    return column(tf.op("Where", mask), axis);
  }

  private Output<?> column(Output<?> table, int which) {
    return tf.cast(tf.op("GatherV2", table, tf.scalar(which), tf.scalar(1)), DataType.DT_INT32);
  }

  private Output<?> squares(Output<?> vectors) {
    return tf.op("Sum", tf.op("Square", vectors), tf.scalar(-1));
  }

  private Output<?> range(Output<?> end) {
    return tf.op("Range", tf.scalar(0), end, tf.scalar(1));
  }
}
