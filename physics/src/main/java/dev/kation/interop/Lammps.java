package dev.kation.interop;

import com.sun.jna.Callback;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.StringArray;
import dev.kation.structure.Cell;
import dev.kation.support.KationException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** An instance of LAMMPS's C library, and the two calls to Open MPI that a force term needs. */
final class Lammps implements AutoCloseable {
  /** What {@code fix external} calls at each step. */
  public interface ForceCallback extends Callback {
    void invoke(
        Pointer caller, long step, int owned, Pointer ids, Pointer positions, Pointer forces);
  }

  private static final Pointer IN_PLACE = Pointer.createConstant(1);

  private final NativeLibrary library;
  private final Pointer handle;

  /** Held, since the garbage collector does not see what LAMMPS holds. */
  private ForceCallback callback;

  Lammps(List<String> arguments) {
    library = load();
    String[] all = Stream.concat(Stream.of("kation"), arguments.stream()).toArray(String[]::new);
    // In spite of its name, this starts MPI, and runs on every rank.
    handle =
        library
            .getFunction("lammps_open_no_mpi")
            .invokePointer(new Object[] {all.length, new StringArray(all), null});
    if (handle == null || setting("tagint") != 4 || setting("bigint") != 8) {
      throw new KationException(
          "LAMMPS did not start, or has other than its usual sizes of integers; check the arguments and the build.");
    }
  }

  private static NativeLibrary load() {
    String given = System.getenv("KATION_LAMMPS_LIBRARY");
    for (String name : given == null ? List.of("liblammps.so.0", "lammps") : List.of(given)) {
      try {
        return NativeLibrary.getInstance(name);
      } catch (UnsatisfiedLinkError ignored) {
        // The next name may do.
      }
    }
    throw new KationException(
        "LAMMPS's library was not found; install Debian's lammps, or set KATION_LAMMPS_LIBRARY to its path.");
  }

  private Object[] withHandle(Object... arguments) {
    return Stream.concat(Stream.of(handle), Arrays.stream(arguments)).toArray();
  }

  void call(String function, Object... arguments) {
    library.getFunction("lammps_" + function).invokeVoid(withHandle(arguments));
  }

  int integer(String function, Object... arguments) {
    return library.getFunction("lammps_" + function).invokeInt(withHandle(arguments));
  }

  Pointer pointer(String function, Object... arguments) {
    return library.getFunction("lammps_" + function).invokePointer(withHandle(arguments));
  }

  void setCallback(String fix, ForceCallback forces) {
    callback = forces;
    call("set_fix_external_callback", fix, callback, null);
  }

  int setting(String name) {
    return integer("extract_setting", name);
  }

  /** A build without exceptions prints its error and ends the process by itself. */
  void execute(String function, String text) {
    call(function, text);
    if (integer("has_error") != 0) {
      byte[] message = new byte[2000];
      call("get_last_error_message", message, message.length);
      throw new KationException("LAMMPS stopped: " + Native.toString(message).strip());
    }
  }

  /** In LAMMPS's own lower-triangular form. */
  Cell cell() {
    double[] low = new double[3];
    double[] high = new double[3];
    double[][] tilts = new double[3][1];
    int[] periodic = new int[3];
    call("extract_box", low, high, tilts[0], tilts[1], tilts[2], periodic, new int[1]);
    double[] vectors = {
      high[0] - low[0],
      0,
      0,
      tilts[0][0],
      high[1] - low[1],
      0,
      tilts[2][0],
      tilts[1][0],
      high[2] - low[2]
    };
    return new Cell(vectors, periodic[0] != 0, periodic[1] != 0, periodic[2] != 0);
  }

  int groupBit(String name) {
    byte[] found = new byte[256];
    for (int index = 0; index < integer("id_count", "group"); index++) {
      if (integer("id_name", "group", index, found, found.length) != 0
          && Native.toString(found).equals(name)) {
        return 1 << index;
      }
    }
    throw new KationException(
        "Cannot find the group '"
            + name
            + "' in LAMMPS; name it without a variable, and delete no group before.");
  }

  /** Replaces the values by their sums over all ranks. */
  void sumOverRanks(double[] values) {
    if (setting("world_size") > 1) {
      library
          .getFunction("MPI_Allreduce")
          .invokeInt(
              new Object[] {
                IN_PLACE, values, values.length, mpi("double"), mpi("op_sum"), mpi("comm_world")
              });
    }
  }

  /** Ends every rank, since the others would wait for this one. */
  void abort(int status) {
    if (setting("world_size") > 1) {
      library.getFunction("MPI_Abort").invokeInt(new Object[] {mpi("comm_world"), status});
    }
    Runtime.getRuntime().halt(status);
  }

  Pointer mpi(String constant) {
    try {
      return library.getGlobalVariableAddress("ompi_mpi_" + constant);
    } catch (UnsatisfiedLinkError e) {
      throw new KationException(
          "Several ranks need a LAMMPS that was built with Open MPI; use one, or a single rank.",
          e);
    }
  }

  @Override
  public void close() {
    call("close");
    library.getFunction("lammps_mpi_finalize").invokeVoid(new Object[0]);
  }
}
