#pragma once

#include "methods/core/result.h"
#include "reports/figures/chart.h"

namespace hdsim {

/// A subvector's confidence region, as its shadow on each pair of coefficients. It has no panel if
/// the result has no region.
Chart region_chart(const Result& result);

}  // namespace hdsim
