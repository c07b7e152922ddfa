#pragma once

// Baselines that correct the lasso's bias.

#include <optional>

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

struct DebiasingOptions {
  /// For the lasso of the response. The usual rule is `one_se` for the de-biased lasso, and
  /// `minimum` for the score test and for counts.
  Lambda lambda{.rule = LambdaRule::usual};
  /// Shared by the nodewise lassos. Unset means the minimiser of their pooled validation error.
  std::optional<double> nodewise_lambda{};
  /// Pool that error over this many random columns. Unset means all.
  std::optional<Index> tuning_columns{};
  InferenceOptions inference{};
  /// For a Gaussian response, the nodewise lassos ignore the seed. Responses that share their
  /// predictors, through the data's design_cache, can then share that work.
  bool share_nodewise = false;
};

/// van de Geer et al. (2014): b_j = beta_j + Z_j'(y - X beta) / Z_j'X_j, with Z_j the nodewise
/// residual. A GLM is first linearised at its cross-validated lasso.
Result debiased_lasso(const Dataset& data, const DebiasingOptions& options, Seed seed);

/// Ning and Liu (2017): the score for beta_j at (0, beta_-j), decorrelated by a weighted lasso.
Result decorrelated_score(const Dataset& data, const DebiasingOptions& options, Seed seed);

/// Javanmard and Montanari (2014), with the tuning of their program. Gaussian response only.
Result sslasso(const Dataset& data, const InferenceOptions& options);

}  // namespace hdsim
