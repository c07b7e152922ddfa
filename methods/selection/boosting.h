#pragma once

#include <vector>

#include "methods/solvers/path_solver.h"

namespace hdsim {

/// Componentwise boosting (Buehlmann 2006). Each step moves the column that is most correlated with
/// the residual by a tenth of its Newton step. It starts from the fit to the unpenalised columns,
/// and ends after `steps`, or where more than `limit` others would have entered. Returns the size
/// of each standardised coefficient. `problem` covers all rows of the design.
std::vector<double> boosting_scores(Subdesign& subdesign, const PenalisedProblem& problem,
                                    const Indices& forced, Index limit, Index steps);

}  // namespace hdsim
