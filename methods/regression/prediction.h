#pragma once

// What a table of estimates predicts for rows that it has not seen.

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

struct LinearRule {
  /// The linear predictor of each row, with any offset of the data.
  [[nodiscard]] Vector apply(const Dataset& data) const;

  double intercept = 0;
  Vector slopes{};
};

/// The model that the result's estimates make together. A column with no estimate is left out of
/// it, and those of `offset` have the slope 1. If the result has no intercept, the rule has the one
/// that fits `fitted_to` best beside these slopes. A Cox model has none.
LinearRule rule_of(const Result& result, const Dataset& fitted_to, const Indices& offset);

/// The mean deviance of the rows, which for a Gaussian response is the mean squared error. It
/// carries their weights. For survival times it is that of the partial likelihood.
double prediction_loss(const Dataset& rows, const Vector& predictor);

/// Harrell's C for survival times: among the pairs of one stratum whose order is known, the
/// weighted share in which the earlier event has the larger predictor. Equal predictors count a
/// half. NaN if there are no such pairs.
double concordance(const Dataset& rows, const Vector& predictor);

}  // namespace hdsim
