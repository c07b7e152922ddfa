#pragma once

#include <optional>

#include "methods/solvers/penalty.h"

namespace hdsim {

enum class SelectorKind {
  penalised,  ///< The lasso, elastic net, SCAD or MCP, as `penalty` says.
  bayesian_lasso,
  sis,
  loco,
  boosting,
};

/// How a splitting method chooses columns on its selection rows.
struct SelectorOptions {
  SelectorKind kind = SelectorKind::penalised;
  Penalty penalty{};
  Lambda lambda{};
  /// Cross-validate in every resample, in place of once on all rows.
  bool retune = false;
  /// Keeps the largest standardised coefficients. Unset leaves the limit to the method.
  std::optional<Index> max_selected{};
  /// In every model, unpenalised, and not counted against `max_selected`.
  Indices forced{};
  /// The Bayesian lasso selects where a credible interval of this level excludes zero.
  double credible_level = 0.9;
  Index draws = 400;
  /// Boosting ends after this many steps, unless it reaches `max_selected` first.
  Index boosting_steps = 100;
};

}  // namespace hdsim
