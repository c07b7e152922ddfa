#pragma once

// Low-dimensional maximum likelihood: t and F tests for a Gaussian response, Wald tests otherwise.
// With clusters or sampling weights the standard errors are the jackknife's.

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"

namespace hdsim {

/// The regression on all columns. Needs more rows than coefficients. The result has the covariance
/// of its estimates.
Result classical(const Dataset& data, const InferenceOptions& options);

/// For each column, its coefficient in the regression on it and on `support`.
Result oracle(const Dataset& data, const Indices& support, const InferenceOptions& options);

/// If `sandwich`, the standard errors are the sandwich's, with or without clusters or weights.
Result classical(const Dataset& data, const InferenceOptions& options, bool sandwich);
Result oracle(const Dataset& data, const Indices& support, const InferenceOptions& options,
              bool sandwich);

}  // namespace hdsim
