#pragma once

#include <optional>

#include "methods/core/hypothesis.h"
#include "methods/selection/selector_options.h"

namespace hdsim {

enum class Variance {
  delta,      ///< The infinitesimal jackknife.
  corrected,  ///< The same, less the part that is due to a finite number of resamples.
};

enum class Average { mean, median };

struct SparesOptions {
  SelectorOptions selector{};
  /// Unset means max(500, 10n).
  std::optional<Index> resamples{};
  Variance variance = Variance::delta;
  InferenceOptions inference{};
};

struct SsglmOptions {
  SelectorOptions selector{.lambda = {.rule = LambdaRule::path}};
  /// Unset means max(500, 2n).
  std::optional<Index> resamples{};
  /// The share of rows used for estimation.
  double split = 0.5;
  Variance variance = Variance::corrected;
  /// The standard error is that of the mean in either case.
  Average average = Average::mean;
  InferenceOptions inference{};
};

struct MultiSplitOptions {
  SelectorOptions selector{.retune = true};
  Index resamples = 100;
};

}  // namespace hdsim
