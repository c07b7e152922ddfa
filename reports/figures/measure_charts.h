#pragma once

#include <vector>

#include "reports/figures/chart.h"
#include "reports/study/comparison.h"
#include "reports/study/headline.h"

namespace hdsim {

/// Our values against the published ones, the main measures by setting or along a swept key, ROC
/// curves, size against level, and coverage and bias by term: whichever the study has the numbers
/// for. The first is its main figure.
std::vector<Chart> measure_charts(const Summary& summary, const std::vector<Headline>& shown,
                                  const std::vector<Comparison>& comparisons = {});

/// The main measures along a swept option of a method, where its rivals are level lines.
std::vector<Chart> tuning_charts(const Summary& summary, const std::vector<Headline>& shown);

}  // namespace hdsim
