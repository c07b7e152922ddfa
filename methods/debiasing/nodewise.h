#pragma once

// The lasso of each column on the others.

#include "methods/core/design.h"
#include "methods/debiasing/debiasing.h"

namespace hdsim {

/// The penalty that minimises the cross-validation error pooled over `nodes`.
double tune_nodewise(const Design& design, const Indices& nodes, Index folds, Seed seed);

struct NodewiseFit {
  Matrix residuals{};  ///< One column per node.
  double lambda = 0;
};

/// The design's columns must be centred.
NodewiseFit fit_nodewise(const Design& design, const Indices& nodes,
                         const DebiasingOptions& options, Seed seed);

}  // namespace hdsim
