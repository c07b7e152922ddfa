#pragma once

// Selection-assisted partial regression and smoothing (Fei, Zhu, Banerjee and Li 2019), for a
// Gaussian response.

#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/splitting/splitting_options.h"

namespace hdsim {

/// Equations 2-4, with the variance of (11) or (13), and subvectors by (16)-(20). Each resample
/// estimates on n/2 rows drawn with replacement and selects on the rows never drawn.
Result spares(const Dataset& data, const SparesOptions& options, Seed seed);

/// The one-time estimator: a single half split, with the standard error of Theorem 1.
Result spare(const Dataset& data, const SelectorOptions& selector,
             const InferenceOptions& inference, Seed seed);

}  // namespace hdsim
