#pragma once

#include "methods/core/result.h"
#include "methods/solvers/cross_validation.h"

namespace hdsim {

/// A penalised fit to all rows as estimates on the original scale, any intercept first.
Result coefficient_table(const Dataset& data, Subdesign& all, const TunedFit& tuned);

}  // namespace hdsim
