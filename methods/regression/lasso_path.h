#pragma once

#include <map>
#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

struct LassoPath {
  std::vector<double> lambdas{};
  /// For each column that enters, its standardised coefficient at each penalty.
  std::map<Index, std::vector<double>> coefficients{};
};

/// The lasso down to a hundredth of its largest penalty, or until it has more than `most_columns`.
LassoPath lasso_path(const Dataset& data, Index most_columns);

}  // namespace hdsim
