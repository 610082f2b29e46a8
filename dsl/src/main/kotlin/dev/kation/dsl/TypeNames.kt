package dev.kation.dsl

// The types that scripts and notebooks name in functions of their own, so that one import is enough.

typealias Cell = dev.kation.structure.Cell
typealias Dataset = dev.kation.data.Dataset
typealias Plot = dev.kation.plot.Plot
typealias Potential = dev.kation.model.Potential
typealias Prediction = dev.kation.model.Prediction
typealias Species = dev.kation.structure.Species
typealias Structure = dev.kation.structure.Structure

typealias Analysis = dev.kation.analysis.Analysis
typealias Selection = dev.kation.structure.Selection
