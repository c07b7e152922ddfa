#pragma once

// The change in a regularisation path when columns are left out (Cao 2020, sections 1.2 and 2.2).

#include <vector>

#include "methods/loco/path_distance.h"

namespace hdsim {

/// Marks the columns that are non-zero anywhere on the path.
std::vector<bool> entering_columns(const Path& path, Index columns);

/// Each norm of the difference between `full` and the path without `dropped`. They part only where
/// one of those columns enters, so the second path starts there; if none does, all are exactly 0.
PathDistance loco_distance(Subdesign& subdesign, PenalisedProblem problem, Knots& full,
                           const Indices& dropped, const std::vector<PathNorm>& norms,
                           const std::function<bool(const PathDistance&)>& enough = {});

/// The same for a stored path.
std::vector<double> loco_statistics(Subdesign& subdesign, const PenalisedProblem& problem,
                                    const Path& full, const Indices& dropped,
                                    const std::vector<PathNorm>& norms);

/// Whether each of those statistics reaches its threshold, which is all that a bootstrap asks. The
/// paths stop once all do. They are drafted where that is quicker, and solved in full if a draft
/// leaves any doubt.
std::vector<bool> statistics_reach(Subdesign& subdesign, const PenalisedProblem& problem,
                                   const Indices& dropped, const std::vector<PathNorm>& norms,
                                   const std::vector<double>& thresholds);

/// The statistic of every column, for each norm.
std::vector<std::vector<double>> column_statistics(Subdesign& subdesign,
                                                   const PenalisedProblem& problem,
                                                   const std::vector<PathNorm>& norms);

/// Whether a path on a grid ends so high that a column with a score of three standard errors could
/// not have entered. One dominant signal does that, since the grid ends at a share of its top.
bool ends_too_soon(Subdesign& subdesign, const PenalisedProblem& problem, const Path& path);

/// The lasso, or the elastic net if `mixing` is below 1.
Penalty mixed_penalty(double mixing);

}  // namespace hdsim
