#pragma once

#include <vector>

#include "methods/core/result.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// For each column of a GLM, why one step from the lasso cannot be trusted: the column is rare, or
/// the classes are separated. `predictor` is the lasso's, and `sandwich` says that the standard
/// errors will come from its residuals.
std::vector<Flags> likelihood_flags(const Dataset& data, const Design& design,
                                    const SparseFit& lasso, const Vector& predictor, bool sandwich);

}  // namespace hdsim
