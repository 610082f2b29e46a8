package dev.kation.structure;

import dev.kation.support.KationException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A kind of particle: an element (see {@link Elements}), a coarse-grained bead or an electron pair.
 *
 * @param atomicNumber zero unless this is an element
 * @param mass in atomic mass units
 */
public record Species(String symbol, Kind kind, int atomicNumber, double mass)
    implements Selection {
  /** What a species stands for. */
  public enum Kind {
    ELEMENT,
    BEAD,
    ELECTRON_PAIR
  }

  public static final Species ELECTRON_PAIR =
      new Species("Ep", Kind.ELECTRON_PAIR, 0, 2 * 5.48579909065e-4);

  public Species {
    if (symbol.isEmpty() || symbol.chars().anyMatch(Character::isWhitespace)) {
      throw new KationException("'" + symbol + "' cannot name a species; use one word.");
    }
    if (!(mass > 0 && Double.isFinite(mass))) {
      throw new KationException("The mass of " + symbol + " is " + mass + "; give a positive one.");
    }
  }

  public static Species bead(String name, double mass) {
    return new Species(name, Kind.BEAD, 0, mass);
  }

  @Override
  public String label() {
    return symbol;
  }

  @Override
  public List<int[]> groups(Structure structure) {
    return IntStream.range(0, structure.size())
        .filter(atom -> structure.species().get(atom).symbol.equals(symbol))
        .mapToObj(atom -> new int[] {atom})
        .toList();
  }

  @Override
  public String toString() {
    return symbol;
  }
}
