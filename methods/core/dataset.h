#pragma once

#include <memory>
#include <string>
#include <vector>

#include <Eigen/Core>

#include "methods/core/types.h"

namespace hdsim {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

class DesignCache;

/// Predictors on their original scale, one row per observation. Graph methods ignore `y`.
struct Dataset {
  Matrix x{};
  Vector y{};
  Family family = Family::gaussian;
  std::vector<std::string> names{};
  /// A known part of the linear predictor, such as the log of an exposure. Empty means none.
  Vector offset{};
  /// Columns that are in every model, and are never penalised or screened out.
  Indices forced{};
  /// Set where many responses share this `x`, so that work on `x` alone is done once.
  std::shared_ptr<DesignCache> design_cache{};
};

/// y less the offset, which is what the columns explain of a Gaussian response.
Vector response_less_offset(const Dataset& data);

/// x1, x2, ...
std::vector<std::string> default_names(Index columns);

/// Throws InputError unless `x` is finite, named, and has at least three rows.
void validate_predictors(const Dataset& data);

/// Also requires a response that varies and suits the family.
void validate(const Dataset& data);

}  // namespace hdsim
