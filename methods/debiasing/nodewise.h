#pragma once

// The lasso of each column on the others.

#include "methods/data/design.h"
#include "methods/debiasing/debiasing.h"

namespace hdsim {

/// The penalty that minimises the cross-validation error pooled over `nodes`. Folds take whole
/// `clusters`, if the rows have such labels.
double tune_nodewise(const Design& design, const Indices& nodes, Index folds, Seed seed,
                     const Indices& clusters = {});

/// The penalty that the options give, or else the one tuned on the columns that they ask for.
double nodewise_penalty(const Design& design, const DebiasingOptions& options, Seed seed,
                        const Indices& clusters = {});

/// One column for each node. The design's columns must be centred.
Matrix nodewise_residuals(const Design& design, const Indices& nodes, double lambda,
                          const Indices& unpenalised);

}  // namespace hdsim
