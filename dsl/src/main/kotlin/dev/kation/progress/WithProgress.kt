package dev.kation.progress

import dev.kation.support.Internal
import java.util.concurrent.CountDownLatch
import java.util.concurrent.TimeUnit
import kotlin.concurrent.thread

/**
 * Runs [work] of [total] units under a progress bar, and returns its result.
 *
 * The work has a thread of its own and should stop cleanly when that is interrupted. This happens when the caller
 * is interrupted, as by a notebook's stop button, and the partial result is then returned. It also happens on
 * Ctrl-C: the program ends as soon as the work returns, so whatever must be saved is saved inside [work].
 */
@Internal
fun <T> withProgress(title: String, total: Long, work: (Progress) -> T): T {
    val progress = Progress(title, total)
    val display = ProgressDisplay.create()
    val finished = CountDownLatch(1)
    var result: Result<T>? = null
    val worker = thread(name = "kation-work") {
        result = runCatching { work(progress) }
        finished.countDown()
    }
    // Drawing has a thread that is never interrupted, since that would close a notebook's sockets.
    val painter = thread(name = "kation-progress") {
        while (!finished.await(REDRAW_MILLISECONDS, TimeUnit.MILLISECONDS)) display.show(progress.snapshot(), false)
        val last = progress.snapshot()
        if (result?.isSuccess == true || last.seconds * 1000 >= REDRAW_MILLISECONDS) display.show(last, true)
    }
    val onExit = thread(start = false) {
        worker.interrupt()
        awaitEnd(listOf(worker, painter), EXIT_PATIENCE_MILLISECONDS)
    }
    Runtime.getRuntime().addShutdownHook(onExit)
    awaitPassingOnInterruptions(worker, painter)
    try {
        Runtime.getRuntime().removeShutdownHook(onExit)
    } catch (_: IllegalStateException) {
        // The program is ending. Going on would save a partial result over a complete one.
        Thread.sleep(Long.MAX_VALUE)
    }
    return checkNotNull(result).getOrThrow()
}

/** Runs [tasks], and leaves the thread interrupted if one of them answered an interruption with a partial result. */
internal fun <T> keepingInterruption(tasks: () -> T): T {
    wasInterrupted.set(false)
    try {
        return tasks()
    } finally {
        if (wasInterrupted.get()) Thread.currentThread().interrupt()
    }
}

private val wasInterrupted = ThreadLocal.withInitial { false }

private const val REDRAW_MILLISECONDS = 200L
private const val EXIT_PATIENCE_MILLISECONDS = 60_000L

/** Jupyter's Kotlin kernel follows an interruption with `Thread.stop` 100 ms later, which must land here too. */
private const val KERNEL_STOP_MILLISECONDS = 500L

private fun awaitPassingOnInterruptions(worker: Thread, painter: Thread) {
    var interrupted = false
    while (true) {
        try {
            if (interrupted) Thread.sleep(KERNEL_STOP_MILLISECONDS)
            return awaitEnd(listOf(worker, painter), 0)
        } catch (_: Throwable) {
            // Only once: a second interruption would hit the saving of what was done.
            if (!interrupted) worker.interrupt()
            interrupted = true
            wasInterrupted.set(true)
        }
    }
}

private fun awaitEnd(threads: List<Thread>, milliseconds: Long) = threads.forEach { it.join(milliseconds) }
