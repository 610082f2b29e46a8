package dev.kation.graph;

import static dev.kation.graph.Ops.add;
import static dev.kation.graph.Ops.constant;
import static dev.kation.graph.Ops.multiply;
import static dev.kation.graph.Ops.scale;
import static dev.kation.graph.Ops.select;
import static dev.kation.graph.Ops.subtract;
import static dev.kation.graph.Ops.unary;

import dev.kation.support.Internal;
import java.util.Locale;
import java.util.Objects;

/**
 * The radial factor of a symmetry function: exp(−η (r − shift)²) times a taper that ends at {@code
 * right}. Lengths are in Å.
 */
public record Radial(Form form, Taper taper, double left, double right, double eta, double shift) {
  /** How the taper's x follows from r. */
  public enum Form {
    /** Zero up to {@code left}, and one at {@code right}. */
    CUTOFF,
    /** One at both ends, and zero midway: a PSF. */
    SYMMETRIC,
    /** The same with 2x − x² in place of x: a PAS. */
    ASYMMETRIC
  }

  public Radial {
    Objects.requireNonNull(form);
    Objects.requireNonNull(taper);
    if (!(right > 0 && left < right && Double.isFinite(right - left + eta + shift))) {
      throw new GraphException(
          "a radial function from %s to %s Å is empty; its right end must be positive and the larger"
              .formatted(left, right));
    }
  }

  /** Behler and Parrinello's Gaussian, whose cutoff function starts to fall at {@code inner}. */
  public static Radial gaussian(
      double eta, double shift, double cutoff, Taper taper, double inner) {
    return new Radial(Form.CUTOFF, taper, inner, cutoff, eta, shift);
  }

  public static Radial compact(double left, double right, Taper taper, boolean asymmetric) {
    return new Radial(asymmetric ? Form.ASYMMETRIC : Form.SYMMETRIC, taper, left, right, 0, 0);
  }

  /** This without its Gaussian, which functions of one cutoff share. */
  @Internal
  public Radial envelope() {
    return new Radial(form, taper, left, right, 0, 0);
  }

  /** Where x is zero. */
  @Internal
  public double center() {
    return form == Form.CUTOFF ? left : (left + right) / 2;
  }

  @Internal
  public Node of(Node r) {
    Node offset = scale(add(r, constant(-center())), 1 / (right - center()));
    Node x = form == Form.CUTOFF ? select(offset, offset, constant(0)) : unary(Unary.ABS, offset);
    Node u = subtract(constant(1), x);
    Node envelope = taper.of(form == Form.ASYMMETRIC ? select(u, multiply(u, u), constant(0)) : u);
    if (eta == 0) {
      return envelope;
    }
    Node shifted = add(r, constant(-shift));
    return multiply(unary(Unary.EXP, scale(multiply(shifted, shifted), -eta)), envelope);
  }

  @Override
  public String toString() {
    return form == Form.CUTOFF
        ? String.format(Locale.ROOT, "η %.4g, shift %.4g, cutoff %.4g Å", eta, shift, right)
        : String.format(
            Locale.ROOT, "%s %.4g to %.4g Å", form == Form.SYMMETRIC ? "PSF" : "PAS", left, right);
  }
}
