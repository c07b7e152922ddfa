#pragma once

// The change in a regularisation path when columns are left out (Cao 2020, sections 1.2 and 2.2).

#include <vector>

#include "methods/loco/path_norm.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// The Gaussian lasso's exact knots down to 0. Any other path on 100 log-spaced penalties down to
/// 0.001 of the first, or on the penalties of `like`.
Path trace_path(Subsample& subsample, const PenalisedProblem& problem, const Path* like = nullptr);

/// Marks the columns that are non-zero anywhere on the path.
std::vector<bool> entering_columns(const Path& path, Index columns);

/// Each norm of the difference between `full` and the path without `dropped`. They part only where
/// one of those columns enters, so the second path starts there; if none does, all are exactly 0.
std::vector<double> loco_statistics(Subsample& subsample, PenalisedProblem problem,
                                    const Path& full, const Indices& dropped,
                                    const std::vector<PathNorm>& norms);

/// The statistic of every column, for each norm.
std::vector<std::vector<double>> column_statistics(Subsample& subsample,
                                                   const PenalisedProblem& problem,
                                                   const std::vector<PathNorm>& norms);

/// The lasso, or the elastic net if `mixing` is below 1.
Penalty mixed_penalty(double mixing);

}  // namespace hdsim
