#pragma once

#include "methods/solvers/cross_validation.h"

namespace hdsim {

/// The Gaussian lasso with no intercept. Columns are scaled by their standard deviations, but not
/// centred. The fit is given in the design's standardised terms, so that `predict` serves it.
TunedFit lasso_through_origin(const Design& design, const PenalisedProblem& problem,
                              const Lambda& lambda, Seed seed);

}  // namespace hdsim
