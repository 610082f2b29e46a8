package dev.kation.kotlindl

import dev.kation.model.Potential
import org.jetbrains.kotlinx.dl.api.summary.ModelSummary
import org.jetbrains.kotlinx.dl.api.summary.SectionWithColumns
import org.jetbrains.kotlinx.dl.api.summary.SimpleSection
import org.jetbrains.kotlinx.dl.api.summary.TableRow
import org.jetbrains.kotlinx.dl.api.summary.formatTable

/** A model's blocks in KotlinDL's table. */
class PotentialSummary(private val model: Potential) : ModelSummary {
    override fun format(
        columnSeparator: String,
        lineSeparatorSymbol: Char,
        thickLineSeparatorSymbol: Char,
    ): List<String> {
        val rows = model.blocks().map {
            TableRow(it.name(), "[${it.domain()}, ${it.width()}]", "${it.parameters()}", it.inputs().joinToString())
        }
        val sections = listOf(
            SimpleSection(listOf("Model type: Kation potential for ${model.species().joinToString()}")),
            SectionWithColumns(rows, listOf("Block", "Output Shape", "Param #", "Connected to")),
            SimpleSection(listOf("Total trainable params: ${model.parameterCount()}")),
        )
        return formatTable(sections, columnSeparator, lineSeparatorSymbol, thickLineSeparatorSymbol)
    }

    override fun toString(): String = format().joinToString("\n")
}
