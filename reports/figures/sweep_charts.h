#pragma once

#include "reports/figures/chart_maker.h"

namespace hdsim {

/// One measure along a swept key, with a panel for each combination of the others.
Chart sweep_chart(ChartMaker& maker, const Headline& headline);

/// Keeps that chart, and names it by `stem` and a number.
void add_sweep_chart(ChartMaker& maker, const Headline& headline, std::string_view stem = "sweep");

/// How many panels that takes.
std::size_t sweep_panels(const Outline& outline);

/// Whether several keys vary, the settings counting as one.
bool has_nested_loops(const Outline& outline);

/// Every cell in a row, in the order of the loops over the keys (Ruecker and Schwarzer 2014).
void add_nested_loop_chart(ChartMaker& maker, const Headline& headline);

}  // namespace hdsim
