#pragma once

// The adaptive lasso (Zou 2006): a first lasso, then a second in which each column's penalty is
// divided by the size of its first standardised coefficient.

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

struct AdaptiveLassoOptions {
  /// Of the second stage. Its folds serve both.
  Lambda lambda{.rule = LambdaRule::minimum};
  /// Of the first stage. Unset means the least cross-validated deviance.
  std::optional<double> first_lambda{};
  /// Below 1, both stages are elastic nets.
  double mixing = 1;
  /// Each validation fold finds its own weights. Otherwise all rows' serve every fold.
  bool fold_weights = true;
};

/// Estimates on the original scale, any intercept first.
Result adaptive_lasso(const Dataset& data, const AdaptiveLassoOptions& options, Seed seed);

}  // namespace hdsim
