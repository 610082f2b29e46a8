package dev.kation.backend.tensorflow;

import dev.kation.backend.ComputeOptions;
import dev.kation.backend.Device;
import dev.kation.support.KationException;
import java.util.stream.IntStream;
import org.tensorflow.Graph;
import org.tensorflow.Session;
import org.tensorflow.TensorFlow;
import org.tensorflow.internal.c_api.TFE_Context;
import org.tensorflow.internal.c_api.TFE_ContextOptions;
import org.tensorflow.internal.c_api.TF_DeviceList;
import org.tensorflow.internal.c_api.TF_Status;
import org.tensorflow.internal.c_api.global.tensorflow;
import org.tensorflow.proto.ConfigProto;

/** Opens sessions on the device that was asked for. */
final class Devices {
  static {
    NativeLogs.keepToErrors();
  }

  private Devices() {}

  /** A graph, once the log is quiet and the device is known to be there. */
  static Graph newGraph(ComputeOptions options) {
    if (options.device() == Device.GPU && !NativeLogs.run(Device.GPU, Devices::hasGpu)) {
      throw new KationException(
          "TensorFlow finds no GPU. It needs an NVIDIA card with CUDA 12 on Linux, and Kation built with -Pgpu; otherwise use --device cpu.");
    }
    return new Graph();
  }

  /** Operations go to the GPU by themselves, unless it is hidden. */
  static Session open(Graph graph, ComputeOptions options) {
    ConfigProto.Builder config =
        ConfigProto.newBuilder()
            .setIntraOpParallelismThreads(options.threads())
            // A negative number runs the operations on the caller's thread.
            .setInterOpParallelismThreads(options.threads() == 1 ? -1 : options.threads())
            .setUsePerSessionThreads(options.threads() > 1);
    config
        .putDeviceCount("GPU", options.device() == Device.GPU ? 1 : 0)
        .getGpuOptionsBuilder()
        .setAllowGrowth(true);
    return new Session(graph, config.build());
  }

  private static boolean hasGpu() {
    TensorFlow.version(); // loads the library
    try (TF_Status status = TF_Status.newStatus();
        TFE_ContextOptions options = TFE_ContextOptions.newContextOptions();
        TFE_Context context = TFE_Context.newContext(options, status)) {
      status.throwExceptionIfNotOK();
      TF_DeviceList devices = tensorflow.TFE_ContextListDevices(context, status);
      boolean found =
          IntStream.range(0, tensorflow.TF_DeviceListCount(devices))
              .anyMatch(
                  n -> tensorflow.TF_DeviceListType(devices, n, status).getString().equals("GPU"));
      tensorflow.TF_DeleteDeviceList(devices);
      return found;
    }
  }
}
