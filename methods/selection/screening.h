#pragma once

// Sure independence screening and its iterated form (Fan and Lv 2008; Fan, Samworth and Wu 2009).

#include <optional>

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

enum class MarginalUtility { correlation, likelihood };

struct ScreeningOptions {
  /// Unset means n / log n.
  std::optional<Index> keep{};
  MarginalUtility utility = MarginalUtility::correlation;
  /// ISIS's BIC is deviance / dispersion + log(n) * size. Unset means 1 for a GLM, and for a
  /// Gaussian response that n * log(RSS) takes the first term's place.
  std::optional<double> dispersion{};
};

/// Ranks columns by marginal utility and selects the first `keep`.
Result sis(const Dataset& data, const ScreeningOptions& options);

/// Starts from 2/3 of `keep` columns, then alternates a BIC-tuned SCAD fit with refilling to `keep`
/// by conditional deviance, for at most ten rounds. Selects the last `keep`, with those that
/// SCAD kept ranked first.
Result isis(const Dataset& data, const ScreeningOptions& options);

}  // namespace hdsim
