#pragma once

#include "methods/core/result.h"

namespace hdsim {

/// Makes a subvector's table describe the ellipsoid of all beta with (b - beta)' V^-1 (b - beta) at
/// most a quantile of chi-squared (Fei, Zhu, Banerjee and Li 2019, section 5). Each column's limits
/// become the region's extent along its axis, and each covariance's statistic is that quantile.
void add_confidence_region(Result& result, double confidence);

}  // namespace hdsim
