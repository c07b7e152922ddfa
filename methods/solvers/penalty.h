#pragma once

#include <optional>

#include "methods/core/types.h"

namespace hdsim {

enum class PenaltyKind { lasso, elastic_net, scad, mcp };

struct Penalty {
  PenaltyKind kind = PenaltyKind::lasso;
  /// The elastic net's share of absolute value: mixing * |b| + (1 - mixing) * b^2 / 2.
  double mixing = 0.5;
  /// Unset means 3.7 for SCAD and 3 for MCP.
  std::optional<double> concavity{};
};

enum class LambdaRule {
  fixed,
  minimum,  ///< The least cross-validated deviance.
  one_se,   ///< The largest penalty within a standard error of that.
  path,     ///< Selectors only: the largest model on the path within `max_selected`.
  usual,    ///< Whichever of the two cross-validation rules the method takes by default.
};

struct Lambda {
  LambdaRule rule = LambdaRule::one_se;
  double value = kMissing;  ///< For the fixed rule.
  Index folds = 10;
};

}  // namespace hdsim
