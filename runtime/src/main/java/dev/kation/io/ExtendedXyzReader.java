package dev.kation.io;

import dev.kation.structure.Property;
import dev.kation.structure.Species;
import dev.kation.structure.Structure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** Extended and plain XYZ. */
final class ExtendedXyzReader implements TextFrames.Parser {
  private static final Pattern EXTENDED =
      Pattern.compile("(?i)(?<!\\S)(lattice|properties|pbc|energy)\\s*=");

  private static final class Column {
    final String name;
    final Property.Type type;
    final int width;
    final List<String> texts = new ArrayList<>();
    double[] numbers = new double[0];

    Column(String name, Property.Type type, int width) {
      this.name = name;
      this.type = type;
      this.width = width;
    }

    void read(Lines lines, int atom) {
      for (int k = atom * width; k < (atom + 1) * width; k++) {
        switch (type) {
          case REAL -> numbers[k] = lines.real(name);
          case INTEGER -> numbers[k] = (double) lines.integer(name);
          case LOGICAL -> numbers[k] = Numbers.requireFlag(lines.word(name), name) ? 1 : 0;
          case TEXT -> texts.add(lines.word(name));
        }
      }
    }
  }

  @Override
  public boolean skip(Lines lines, int index) {
    int atoms = count(lines, index);
    lines.require("the frame's comment line");
    lines.skipAtoms(atoms);
    return true;
  }

  private static int count(Lines lines, int index) {
    String first = lines.word("the atom count");
    boolean alone = !lines.hasWord() || lines.words().size() < 3;
    if (!Numbers.isInteger(first) || !alone) {
      throw new Malformed(
          "a frame begins with its atom count, not with %s; %s",
          Malformed.quote(lines.text()),
          index == 0
              ? "correct it, or name the file's format"
              : "check the atom count of frame " + (index - 1));
    }
    return Limits.atoms(Numbers.requireInteger(first, "the atom count"));
  }

  @Override
  public Structure read(Lines lines, Draft frame) {
    int atoms = count(lines, 0);
    lines.require("the frame's comment line");
    String layout = readKeys(lines.text(), frame);
    List<Column> columns = columns(layout == null ? "species:S:1:pos:R:3" : layout);
    Column positions = find(columns, 3, false, "pos", "positions", "position");
    Column symbols = find(columns, 1, true, "species", "symbols", "element");
    Column numbers = find(columns, 1, false, "Z", "numbers");
    if (positions == null) {
      throw new Malformed("Properties has no positions; add pos:R:3");
    }
    if (symbols == null && numbers == null) {
      frame.speciesFromOptions(atoms);
    }
    long width = columns.stream().mapToLong(column -> column.width).sum();
    if (width > 64 && atoms * width > Math.min(lines.bytesLeft(), Limits.VALUES)) {
      throw new Malformed("Properties declares more values than the frame holds; correct it");
    }
    for (Column column : columns) {
      column.numbers = new double[column.type == Property.Type.TEXT ? 0 : atoms * column.width];
    }
    List<String> extra = new ArrayList<>();
    for (int atom = 0; atom < atoms; atom++) {
      lines.require("the frame's last atom");
      for (Column column : columns) {
        if (column == symbols) {
          frame.species.add(frame.species(lines.word("the species")));
        } else {
          column.read(lines, atom);
        }
      }
      if (numbers != null) {
        takeAtomicNumber(frame, numbers.numbers[atom], atom, symbols != null);
      }
      if (lines.hasWord()) {
        if (layout != null) {
          throw new Malformed(
              "the line has more than the %s values that Properties declares; declare every column",
              width);
        }
        extra.addAll(lines.words());
      }
    }
    frame.positions = positions.numbers;
    for (Column column : columns) {
      if (column != positions && column != symbols && (column != numbers || symbols != null)) {
        frame.columns.put(
            column.name,
            new Property(column.type, column.width, column.numbers, List.copyOf(column.texts)));
      }
    }
    if (!extra.isEmpty()
        && extra.size() % atoms == 0
        && extra.stream().allMatch(Numbers::isNumber)) {
      double[] values = extra.stream().mapToDouble(Numbers::parse).toArray();
      frame.columns.put("extra", Property.column(values.length / atoms, values));
    }
    return frame.build();
  }

  private static void takeAtomicNumber(Draft frame, double z, int atom, boolean hasSymbol) {
    if (!hasSymbol) {
      frame.species.add(frame.species(Long.toString((long) z)));
      return;
    }
    Species named = frame.species.get(atom);
    if (named.kind() == Species.Kind.ELEMENT && named.atomicNumber() != z) {
      throw new Malformed("the species is %s but Z is %s; correct one of them", named, (long) z);
    }
  }

  /** Returns the value of Properties, or null if there is none. */
  private static String readKeys(String line, Draft frame) {
    Map<String, String> pairs = Map.of();
    try {
      pairs = line.contains("=") ? KeyValues.parse(line) : pairs;
    } catch (Malformed e) {
      if (EXTENDED.matcher(line).find()) {
        throw e;
      }
    }
    if (pairs.isEmpty()) {
      frame.comment(line);
    }
    String layout = null;
    double[] lattice = null;
    boolean[] periodic = null;
    for (Map.Entry<String, String> pair : pairs.entrySet()) {
      String value = pair.getValue();
      switch (pair.getKey().toLowerCase(Locale.ROOT)) {
        case "properties" -> layout = value;
        case "lattice" -> lattice = lattice(value);
        case "pbc" -> periodic = periodic(value);
        case ExtendedXyzWriter.BEADS -> defineBeads(value, frame);
        default -> frame.info.put(pair.getKey(), KeyValues.typed(pair.getKey(), value));
      }
    }
    if (lattice != null) {
      periodic = periodic == null ? new boolean[] {true, true, true} : periodic;
      frame.cell(lattice, periodic[0], periodic[1], periodic[2]);
    } else if (periodic != null
        && (periodic[0] || periodic[1] || periodic[2])
        && frame.options.cell().isEmpty()) {
      throw new Malformed("pbc is true but there is no Lattice; add one, or give the cell option");
    }
    return layout;
  }

  private static double[] lattice(String value) {
    double[] v =
        KeyValues.elements(value).stream()
            .mapToDouble(x -> Numbers.require(x, "Lattice"))
            .toArray();
    if (v.length != 9 && v.length != 3) {
      throw new Malformed(
          "Lattice has %s numbers; give nine, in quotes and with spaces between them", v.length);
    }
    return v.length == 9 ? v : Boxes.diagonal(v);
  }

  private static boolean[] periodic(String value) {
    List<String> flags =
        value.matches("[TFtf]{3}")
            ? value.chars().mapToObj(Character::toString).toList()
            : KeyValues.elements(value);
    if (flags.size() != 1 && flags.size() != 3) {
      throw new Malformed("pbc has %s values; give three, such as \"T T F\"", flags.size());
    }
    boolean[] periodic = new boolean[3];
    for (int axis = 0; axis < 3; axis++) {
      periodic[axis] = Numbers.requireFlag(flags.get(axis % flags.size()), "pbc");
    }
    return periodic;
  }

  private static void defineBeads(String value, Draft frame) {
    for (String bead : value.strip().split("\\s+", -1)) {
      int colon = bead.lastIndexOf(':');
      double mass = Numbers.parse(bead.substring(colon + 1));
      if (colon < 1 || !(mass > 0) || bead.chars().anyMatch(Character::isWhitespace)) {
        throw new Malformed("%s defines no bead; write NAME:MASS", Malformed.quote(bead));
      }
      frame.define(Species.bead(bead.substring(0, colon), mass));
    }
  }

  private static List<Column> columns(String layout) {
    String[] fields = layout.strip().split(":", -1);
    List<Column> columns = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (int i = 0; i < fields.length; i += 3) {
      boolean complete = i + 2 < fields.length && fields[i + 1].length() == 1;
      int type = complete ? "RILS".indexOf(fields[i + 1].toUpperCase(Locale.ROOT)) : -1;
      double width =
          complete && Numbers.isInteger(fields[i + 2]) ? Numbers.parse(fields[i + 2]) : 0;
      if (type < 0 || !(width >= 1 && width <= Limits.VALUES) || fields[i].isEmpty()) {
        throw new Malformed(
            "Properties is unreadable at %s; write name:type:count, the type being R, I, L or S",
            Malformed.quote(String.join(":", Arrays.copyOfRange(fields, i, fields.length))));
      }
      if (!names.add(fields[i])) {
        throw new Malformed("Properties names %s twice; rename one", Malformed.quote(fields[i]));
      }
      columns.add(new Column(fields[i], ExtendedXyzWriter.TYPES.get(type), (int) width));
    }
    return columns;
  }

  private static Column find(List<Column> columns, int width, boolean text, String... names) {
    for (String name : names) {
      for (Column column : columns) {
        boolean numeric = column.type == Property.Type.REAL || column.type == Property.Type.INTEGER;
        if (column.name.equalsIgnoreCase(name) && column.width == width && (text || numeric)) {
          return column;
        }
      }
    }
    return null;
  }
}
