#pragma once

#include <vector>

#include "methods/data/subdesign.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Each column's absolute correlation with `y`, which covers the subdesign's rows.
std::vector<double> marginal_correlations(Subdesign& subdesign, Vector y);

/// The response on the subdesign's rows, less its mean under the offset alone, if there is one. For
/// survival times these are the martingale residuals of the empty model. `problem` covers all rows
/// of the design.
Vector unexplained_by_offset(const Subdesign& subdesign, const PenalisedProblem& problem);

}  // namespace hdsim
