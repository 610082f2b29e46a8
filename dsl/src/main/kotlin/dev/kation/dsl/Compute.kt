package dev.kation.dsl

import dev.kation.backend.Backend
import dev.kation.backend.ComputeOptions
import dev.kation.backend.Device
import dev.kation.backend.Precision

val simd: Backend = Backend.SIMD
val tensorflow: Backend = Backend.TENSORFLOW
val gpu: Device = Device.GPU
val float32: Precision = Precision.F32
val float64: Precision = Precision.F64

/** Where and how a model runs. */
fun compute(
    backend: Backend = Backend.AUTO,
    precision: Precision = float32,
    threads: Int = ComputeOptions.defaults().threads(),
    device: Device = Device.CPU,
): ComputeOptions = ComputeOptions(backend, precision, threads).withDevice(device)
