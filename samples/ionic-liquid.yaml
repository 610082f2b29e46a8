# The model of ionic-liquid.main.kts, without programming: ./kation train samples/ionic-liquid.yaml
data: {files: data/ean.extxyz, validation: 0.1}

model:
  species: [H, C, N, O]
  blocks:
    near: {type: neighbors, cutoff: 3.5 Å}
    bessel: {type: sphericalBessel, neighbors: near, nMax: 4}
    white: {type: whiten, input: bessel}
    embedding: {type: speciesEmbedding, size: 2}
    readout: {type: mlp, input: [white, embedding], hidden: [64, 32, 16, 16, 16], layerNorm: true}
    repulsion: {type: zbl, neighbors: near}
  energy: {short: readout, core: repulsion}

stages:
  - name: forces
    epochs: 100
    schedule: {type: oneCycle, peak: 5e-3, warmUp: 0.05}
    weightDecay: 0.3
    loss:
      forces: {type: logCosh, scale: 0.1}
  - name: energies
    epochs: 5
    schedule: {type: cosine, start: 1e-4}
    frozen: embedding
    loss:
      forces: {type: logCosh, scale: 0.1}
      energy: {type: mse, weight: 100}
