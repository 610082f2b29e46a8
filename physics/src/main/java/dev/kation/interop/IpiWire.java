package dev.kation.interop;

import dev.kation.structure.Cell;
import dev.kation.structure.Matrix3;
import dev.kation.support.Internal;
import dev.kation.support.KationException;
import dev.kation.support.Units;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;

/** One connection in i-PI's protocol. It converts between the wire's atomic units and Kation's. */
@Internal
public final class IpiWire {
  private static final int HEADER = 12;
  private static final int MOST_BYTES = 1 << 29;

  private final SocketChannel channel;
  private final Pipe pipe;

  IpiWire(SocketChannel channel) throws IOException {
    this.channel = channel;
    pipe = new Pipe(channel, channel);
    if (channel.supportedOptions().contains(StandardSocketOptions.TCP_NODELAY)) {
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
    }
  }

  /** Where i-PI and ASE put the socket of this name. */
  public static SocketAddress unix(String name) {
    return UnixDomainSocketAddress.of("/tmp/ipi_" + name);
  }

  public static SocketAddress tcp(String host, int port) {
    InetSocketAddress address = port > 0 && port < 65536 ? new InetSocketAddress(host, port) : null;
    if (address == null || address.isUnresolved()) {
      throw new KationException(
          "'%s' with port %s is no address; give a known host, and a port of 1 to 65535."
              .formatted(host, port));
    }
    return address;
  }

  String header() throws IOException {
    return new String(pipe.read(HEADER).array(), StandardCharsets.US_ASCII).strip();
  }

  void send(String header) throws IOException {
    pipe.write(start(header, 0));
  }

  /** Positions in Å, with their cell's vectors as rows. */
  record Geometry(double[] cell, double[] positions) {}

  /** In eV and Å. */
  record Answer(double energy, double[] forces, double[] virial) {}

  void send(Geometry geometry) throws IOException {
    ByteBuffer out = start("POSDATA", 148 + 8 * geometry.positions.length);
    Pipe.put(out, Matrix3.transpose(geometry.cell), 1 / Units.BOHR);
    boolean hasVolume = new Cell(geometry.cell, false, false, false).volume() > 0;
    Pipe.put(
        out, hasVolume ? Cell.periodic(geometry.cell).reciprocal() : new double[9], Units.BOHR);
    pipe.write(
        Pipe.put(out.putInt(geometry.positions.length / 3), geometry.positions, 1 / Units.BOHR));
  }

  Geometry geometry(int atoms) throws IOException {
    double[] cell = Matrix3.transpose(pipe.numbers(9, Units.BOHR));
    pipe.numbers(9, 1); // i-PI and ASE transpose the inverse differently
    requireAtoms(atoms);
    return new Geometry(cell, pipe.numbers(3 * atoms, Units.BOHR));
  }

  void send(Answer answer) throws IOException {
    ByteBuffer out = start("FORCEREADY", 90 + 8 * answer.forces.length);
    Pipe.put(
        out.putDouble(answer.energy / Units.HARTREE).putInt(answer.forces.length / 3),
        answer.forces,
        Units.BOHR / Units.HARTREE);
    pipe.write(
        Pipe.put(out, answer.virial, 1 / Units.HARTREE)
            .putInt(2)
            .put("{}".getBytes(StandardCharsets.US_ASCII)));
  }

  Answer answer(int atoms) throws IOException {
    double energy = pipe.numbers(1, Units.HARTREE)[0];
    requireAtoms(atoms);
    Answer answer =
        new Answer(
            energy,
            pipe.numbers(3 * atoms, Units.HARTREE / Units.BOHR),
            pipe.numbers(9, Units.HARTREE));
    skipText();
    return answer;
  }

  void sendInit() throws IOException {
    pipe.write(start("INIT", 9).putInt(0).putInt(1).put((byte) ' '));
  }

  void skipInit() throws IOException {
    pipe.integer();
    skipText();
  }

  private void skipText() throws IOException {
    int length = pipe.integer();
    if (length < 0 || length > MOST_BYTES) {
      throw new KationException(
          "The peer announces a text of "
              + length
              + " bytes; check that it speaks i-PI's protocol.");
    }
    pipe.read(length);
  }

  private void requireAtoms(int expected) throws IOException {
    int sent = pipe.integer();
    if (sent != expected) {
      throw new KationException(
          "The peer has %s atoms, and Kation's structure %s; give both the same atoms."
              .formatted(sent, expected));
    }
  }

  private static ByteBuffer start(String header, int payload) {
    return Pipe.buffer(HEADER + payload)
        .put("%-12s".formatted(header).getBytes(StandardCharsets.US_ASCII));
  }

  void close() throws IOException {
    channel.close();
  }
}
