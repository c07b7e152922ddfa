#pragma once

#include <functional>
#include <vector>

#include "methods/loco/knots.h"
#include "methods/loco/path_norm.h"

namespace hdsim {

/// One entry for each norm.
struct PathDistance {
  std::vector<double> values;
  /// The same norms of both paths' errors, which bound the values' if the norms are true ones.
  std::vector<double> margins;
};

/// The norms of full - other, from the present knot of `other` down; above that they must agree.
/// `above` is the knot of `full` before its present one, if it has one. No norm falls as the paths
/// go on, so a caller that has seen `enough` can stop them.
PathDistance path_distance(const SparseFit* above, Knots& full, Knots& other,
                           const std::vector<PathNorm>& norms, Index columns,
                           const std::function<bool(const PathDistance&)>& enough = {});

std::vector<double> path_distance(const Path& full, const Path& other,
                                  const std::vector<PathNorm>& norms, Index columns);

}  // namespace hdsim
