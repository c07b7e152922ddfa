#pragma once

// Adjustment by the distribution of the largest statistic (Westfall and Young 1993).

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"

namespace hdsim {

/// The share of the ascending `values` that are at least `observed`, with one added above and
/// below. NaN for NaN.
double share_at_least(const std::vector<double>& values, double observed);

/// Sets p_adjusted, for estimates whose noise is the response's times a column of `directions`.
/// `nodes` says which of the data's columns each of those belongs to.
void adjust_linear_estimates(Result& result, Adjustment adjustment, const Indices& nodes,
                             const Matrix& directions, Seed seed);

}  // namespace hdsim
