package dev.kation.cli

import dev.kation.interop.PipeServer
import picocli.CommandLine.Command
import picocli.CommandLine.Mixin
import java.io.FileDescriptor
import java.io.FileInputStream
import java.io.FileOutputStream
import java.nio.ByteBuffer
import java.nio.channels.ReadableByteChannel

@Command(name = "serve", hidden = true, description = ["Answers the Python package on standard input and output."])
internal class ServeCommand : Runnable {
    @Mixin
    var model: ModelMixin = ModelMixin()

    override fun run() = model.calculator().use {
        PipeServer(it, Attentive(FileInputStream(FileDescriptor.`in`)), FileOutputStream(FileDescriptor.out).channel)
            .run()
    }
}

/** Waits awake for a moment, since the next question usually comes sooner than a sleeping core would wake. */
private class Attentive(private val input: FileInputStream) : ReadableByteChannel by input.channel {
    override fun read(target: ByteBuffer): Int {
        val started = System.nanoTime()
        while (input.available() == 0 && System.nanoTime() - started < SPIN_NANOS) Thread.onSpinWait()
        return input.channel.read(target)
    }
}

private const val SPIN_NANOS = 500_000
