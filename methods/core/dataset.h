#pragma once

#include <string>
#include <vector>

#include <Eigen/Core>

#include "methods/core/types.h"

namespace hdsim {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

/// Predictors on their original scale, one row per observation. Graph methods ignore `y`.
struct Dataset {
  Matrix x{};
  Vector y{};
  Family family = Family::gaussian;
  std::vector<std::string> names{};
};

/// x1, x2, ...
std::vector<std::string> default_names(Index columns);

/// Throws InputError unless `x` is finite, named, and has at least three rows.
void validate_predictors(const Dataset& data);

/// Also requires a response that varies and suits the family.
void validate(const Dataset& data);

}  // namespace hdsim
