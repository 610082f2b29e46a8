// The time of a NeuralIL epoch with nothing cached, with neighbour lists cached, and with descriptors too.
// ./kation run tests/benchmarks/caching.main.kts

import dev.kation.training.LossTerm
import dev.kation.training.Stage
import dev.kation.training.Trainer
import dev.kation.training.TrainingOptions
import dev.kation.training.TrainingOptions.Caching

val data = dataset("samples/data/ean.extxyz")[0 until 96].holdOut { false }
val model = potential(H, C, N, O) {
    val near = neighbors(3.5.angstrom)
    val x = concat(standardize(sphericalBessel(near, nMax = 4)), speciesEmbedding(2))
    energy("short", mlp(64, 32, 16, 16, 16, layerNorm = true)(x))
    energy("core", zbl(near))
}
val stage = Stage("forces").withBatching(8.frames).withLoss(listOf(LossTerm.forces(logCosh(0.1), 1.0)))

for ((backend, epochs) in listOf(simd to 25, tensorflow to 6)) {
    val base = TrainingOptions.defaults().withCompute(compute(backend, threads = 1))
    val variants = listOf(base.withCacheBytes(0), base.withCaching(Caching.NEVER), base.withCaching(Caching.ALWAYS))
    val (nothing, neighbors, descriptors) = variants.map { options ->
        Trainer.train(model, data, listOf(stage.withEpochs(epochs)), options).history()
            .zipWithNext { a, b -> 1e3 * (b.seconds() - a.seconds()) }.min()
    }
    println("$backend: %.0f ms with nothing cached, %.0f with neighbour lists, %.0f with descriptors".format(nothing, neighbors, descriptors))
}
