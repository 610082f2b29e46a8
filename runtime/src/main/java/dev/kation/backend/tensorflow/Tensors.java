package dev.kation.backend.tensorflow;

import dev.kation.backend.Precision;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.TInt64;

/** Copies arrays to and from TensorFlow's memory. */
final class Tensors {
  private Tensors() {}

  static Tensor reals(double[] values, Precision precision, long... shape) {
    boolean single = precision == Precision.F32;
    Tensor tensor =
        single ? TFloat32.tensorOf(Shape.of(shape)) : TFloat64.tensorOf(Shape.of(shape));
    if (values.length > 0 && single) {
      float[] narrowed = new float[values.length];
      for (int i = 0; i < values.length; i++) {
        narrowed[i] = (float) values[i];
      }
      tensor.asRawTensor().data().asFloats().write(narrowed);
    } else if (values.length > 0) {
      tensor.asRawTensor().data().asDoubles().write(values);
    }
    return tensor;
  }

  static Tensor ints(int[] values, long... shape) {
    Tensor tensor = TInt32.tensorOf(Shape.of(shape));
    if (values.length > 0) {
      tensor.asRawTensor().data().asInts().write(values);
    }
    return tensor;
  }

  static Tensor longs(long... values) {
    return TInt64.vectorOf(values);
  }

  /** A tensor's first {@code length} numbers. */
  static double[] read(Tensor tensor, int length) {
    double[] values = new double[length];
    if (length > 0 && tensor.dataType() == DataType.DT_DOUBLE) {
      tensor.asRawTensor().data().asDoubles().read(values);
    } else if (length > 0) {
      float[] narrow = new float[length];
      tensor.asRawTensor().data().asFloats().read(narrow);
      for (int i = 0; i < length; i++) {
        values[i] = narrow[i];
      }
    }
    return values;
  }
}
