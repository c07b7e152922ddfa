#pragma once

// The two stages of the adaptive lasso, which the LOCO test's bootstrap also uses.

#include "methods/regression/adaptive_lasso.h"
#include "methods/solvers/cross_validation.h"

namespace hdsim {

struct FirstStage {
  PenalisedProblem problem{};
  TunedFit tuned{};
  /// Gives a problem the second stage's weights. It refers to the data.
  FoldAdapter reweight{};
};

FirstStage fit_first_stage(Subdesign& all, const Dataset& data, const AdaptiveLassoOptions& options,
                           Seed seed, PastGrid past);

/// Both stages for a Gaussian response, with no intercept in either. They are tuned by
/// cross-validation, and all rows' weights serve every fold.
SparseFit fit_adaptive_through_origin(const Design& design, const Dataset& data, Seed seed);

}  // namespace hdsim
