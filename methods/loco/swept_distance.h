#pragma once

#include "methods/loco/path_distance.h"

namespace hdsim {

/// Whether the problem has an exact path, and so few columns that sweeps follow it best.
bool suits_sweeps(const Subdesign& subdesign, const PenalisedProblem& problem);

/// A draft of loco_distance from two swept paths, followed side by side. Throws FitError where they
/// cannot be trusted.
PathDistance swept_distance(Subdesign& subdesign, const PenalisedProblem& problem,
                            const Indices& dropped, const std::vector<PathNorm>& norms,
                            const std::function<bool(const PathDistance&)>& enough = {});

}  // namespace hdsim
