#pragma once

// The Gibbs sampler of Park and Casella (2008), one coefficient at a time, with a gamma prior on
// the squared penalty. For a GLM it runs on the working response at a lasso fit.

#include <vector>

#include "methods/core/seed.h"
#include "methods/selection/selector_options.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// The size of each posterior mean whose credible interval excludes zero, and otherwise 0.
std::vector<double> bayesian_lasso_scores(Subdesign& subdesign, const PenalisedProblem& problem,
                                          const SparseFit& start, const SelectorOptions& options,
                                          Seed seed);

}  // namespace hdsim
