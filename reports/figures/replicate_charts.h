#pragma once

#include <vector>

#include "engine/measures/summary.h"
#include "reports/figures/chart.h"

namespace hdsim {

/// Figures that need the single replicates: a zip plot of the intervals (Morris, White and Crowther
/// 2019), and a QQ plot of the null p-values.
std::vector<Chart> replicate_charts(const Store& store, const Summary& summary);

}  // namespace hdsim
