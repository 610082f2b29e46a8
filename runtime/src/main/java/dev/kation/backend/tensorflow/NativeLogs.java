package dev.kation.backend.tensorflow;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import org.tensorflow.TensorFlow;

/** Keeps TensorFlow's start-up chatter off standard error, unless the user sets its log level. */
final class NativeLogs {
  private static final String LEVEL_VARIABLE = "TF_CPP_MIN_LOG_LEVEL";
  private static final int ERRORS_ONLY = 2;
  private static final String FRAMEWORK = "libtensorflow_framework.so.2";

  /** absl::SetMinLogLevel. Part of TensorFlow logs through Abseil, which ignores the variable. */
  private static final String SET_ABSEIL_LEVEL =
      "_ZN4absl12lts_2023080214SetMinLogLevelENS0_18LogSeverityAtLeastE";

  private NativeLogs() {}

  /** Loads TensorFlow quietly, or if this platform has no way to, as it is. */
  static void silence() {
    String chosen = System.getenv(LEVEL_VARIABLE);
    if (Platform.isWindows() || (chosen != null && !chosen.matches("[123]"))) {
      return;
    }
    NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
        .getFunction("setenv")
        .invokeInt(new Object[] {LEVEL_VARIABLE, Integer.toString(ERRORS_ONLY), 0});
    TensorFlow.version();
    try {
      NativeLibrary.getInstance(Platform.isMac() ? "tensorflow_framework.2" : FRAMEWORK)
          .getFunction(SET_ABSEIL_LEVEL)
          .invokeVoid(new Object[] {ERRORS_ONLY});
    } catch (UnsatisfiedLinkError e) {
      // Another build of TensorFlow: two lines of chatter are no reason to fail.
    }
  }
}
