#pragma once

#include <vector>

#include "methods/kernels/subsample.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Each column's absolute correlation with `y`, which covers the subsample's rows.
std::vector<double> marginal_correlations(Subsample& subsample, Vector y);

/// The response on the subsample's rows, less its mean under the offset alone, if there is one.
/// `problem` covers all rows of the design.
Vector unexplained_by_offset(const Subsample& subsample, const PenalisedProblem& problem);

}  // namespace hdsim
