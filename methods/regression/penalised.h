#pragma once

// The lasso, elastic net, SCAD and MCP: minimise (1/n) * negative log-likelihood + lambda * penalty
// over standardised columns, with a free intercept.

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

struct PenalisedOptions {
  Penalty penalty{};
  Lambda lambda{};
  /// One per row, added to the linear predictor. Empty means none.
  Vector offset{};
  /// One per column. Zero leaves a column unpenalised, infinity leaves it out. Empty means all 1.
  Vector penalty_weights{};
};

/// Estimates on the original scale, any intercept first.
Result fit_penalised(const Dataset& data, const PenalisedOptions& options, Seed seed);

}  // namespace hdsim
