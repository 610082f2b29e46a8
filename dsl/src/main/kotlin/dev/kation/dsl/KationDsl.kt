package dev.kation.dsl

/** Marks Kation's builders, so that an inner block cannot reach the settings of an outer one by accident. */
@DslMarker
@Target(AnnotationTarget.CLASS, AnnotationTarget.TYPE)
annotation class KationDsl
