#pragma once

// Sure independence screening and its iterated form (Fan and Lv 2008; Fan, Samworth and Wu 2009).

#include <optional>

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

enum class MarginalUtility { correlation, likelihood };

/// How ISIS ranks a column when it joins those kept.
enum class ConditionalUtility {
  deviance,
  coefficient,  ///< Its size on the standardised scale, as in the R package SIS.
};

struct ScreeningOptions {
  /// Unset means n / log n.
  std::optional<Index> keep{};
  MarginalUtility utility = MarginalUtility::correlation;
  /// ISIS's BIC is deviance / dispersion + log(n) * size. Unset means 1 for a GLM, and for a
  /// Gaussian response that n * log(RSS) takes the first term's place.
  std::optional<double> dispersion{};
  ConditionalUtility refill = ConditionalUtility::deviance;
};

/// Ranks columns by marginal utility and selects the first `keep`.
Result sis(const Dataset& data, const ScreeningOptions& options);

/// Starts from 2/3 of `keep` columns, then alternates a BIC-tuned SCAD fit with refilling to `keep`
/// by conditional utility, for at most ten rounds. Selects the last `keep`, with those that
/// SCAD kept ranked first.
Result isis(const Dataset& data, const ScreeningOptions& options);

}  // namespace hdsim
