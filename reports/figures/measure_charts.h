#pragma once

#include <vector>

#include "reports/figures/chart.h"
#include "reports/study/headline.h"

namespace hdsim {

/// Power and other measures along a swept key, ROC curves, size against level, and coverage and
/// bias by term: whichever the study has the numbers for.
std::vector<Chart> measure_charts(const Summary& summary, const std::vector<Headline>& shown);

}  // namespace hdsim
