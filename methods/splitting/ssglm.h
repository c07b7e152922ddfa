#pragma once

// Splitting and smoothing for generalised linear models (Fei and Li 2021): Algorithms 1-3, with the
// variance of equation 5 or 6 and the Wald test of equation 7. A subvector's covariance takes the
// same factor and correction as (5) and (6), which their section 5 omits.

#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/splitting/splitting_options.h"

namespace hdsim {

Result ssglm(const Dataset& data, const SsglmOptions& options, Seed seed);

/// The one-time estimator of equation 3, from a single split, with the standard error of Theorem 1.
/// This method ignores `resamples`, `variance` and `average`.
Result ssglm_once(const Dataset& data, const SsglmOptions& options, Seed seed);

/// hdsim's own variant, whose small p-values hold up among many columns. It selects more columns in
/// each split, and calibrates each variance. This method ignores `variance` and `average`.
Result ssglm_calibrated(const Dataset& data, const SsglmOptions& options, Seed seed);

}  // namespace hdsim
