package dev.kation.interop;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.Arrays;

/** Whole messages of numbers in this machine's byte order. */
record Pipe(ReadableByteChannel in, WritableByteChannel out) {
  static ByteBuffer buffer(int bytes) {
    return ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
  }

  static ByteBuffer put(ByteBuffer buffer, double[] values, double unit) {
    for (double value : values) {
      buffer.putDouble(value * unit);
    }
    return buffer;
  }

  ByteBuffer read(int bytes) throws IOException {
    ByteBuffer buffer = buffer(bytes);
    while (buffer.hasRemaining()) {
      if (in.read(buffer) < 0) {
        throw new EOFException("the connection was closed");
      }
    }
    return buffer.flip();
  }

  int integer() throws IOException {
    return read(4).getInt();
  }

  double[] numbers(int count, double unit) throws IOException {
    double[] values = new double[count];
    read(8 * count).asDoubleBuffer().get(values);
    Arrays.setAll(values, i -> values[i] * unit);
    return values;
  }

  /** Writes what was put into the buffer. */
  void write(ByteBuffer filled) throws IOException {
    filled.flip();
    while (filled.hasRemaining()) {
      out.write(filled);
    }
  }
}
