#pragma once

#include <vector>

#include "methods/core/subsample.h"

namespace hdsim {

/// Each column's absolute correlation with `y`, which covers the subsample's rows.
std::vector<double> marginal_correlations(Subsample& subsample, Vector y);

}  // namespace hdsim
