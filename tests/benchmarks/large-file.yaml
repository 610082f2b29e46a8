# One epoch on a 2 GB file, to measure resident memory. Make the file, and run it, with:
#   for i in $(seq 1350); do cat samples/data/ean.extxyz; done > out/large.extxyz
#   /usr/bin/time -v ./kation train tests/benchmarks/large-file.yaml
data: {files: ../../out/large.extxyz, validation: 0.001}
model:
  species: [H, C, N, O]
  blocks:
    near: {type: neighbors, cutoff: 3 Å}
    bessel: {type: sphericalBessel, neighbors: near, nMax: 2}
    white: {type: whiten, input: bessel}
    readout: {type: mlp, input: white, hidden: [16]}
  energy: {short: readout}
fitReferences: false
stages: {name: once, epochs: 1, batch: {frames: 16}, loss: {forces: mse}}
