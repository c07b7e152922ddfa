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
  /// `minimum` for the score test, for counts and for survival times.
  Lambda lambda{.rule = LambdaRule::usual};
  /// Shared by the nodewise lassos. Unset means the minimiser of their pooled validation error.
  std::optional<double> nodewise_lambda{};
  /// Pool that error over this many random columns. Unset means all.
  std::optional<Index> tuning_columns{};
  InferenceOptions inference{};
  /// For a Gaussian response, the nodewise lassos ignore the seed. Responses that share their
  /// predictors, through the data's design_cache, can then share that work.
  bool share_nodewise = false;
  /// Sandwich standard errors (Buehlmann and van de Geer 2015). Not for the score test. Without it,
  /// clusters and sampling weights still get them, or for counts and survival times a jackknife.
  bool robust = false;
  /// Multiplies the correction and its standard error by n / (n - the lasso's size) (Bellec and
  /// Zhang 2022). For debiased_lasso alone. For survival times, n counts the events.
  bool df_adjusted = false;
  /// The sandwich divides by n less the lasso's size, and not by n.
  bool robust_less_size = false;
};

struct BootstrapOptions {
  /// Of `inference`, only the confidence and the terms are used.
  DebiasingOptions debiasing{};
  Index resamples = 1000;
  /// Multiplies each residual by a normal draw, in place of resampling them.
  bool wild = false;
  /// Cross-validates in every resample, in place of keeping the data's penalty.
  bool retune = false;
};

struct RidgeOptions {
  /// For the lasso that corrects the projection. The usual rule is `one_se`.
  Lambda lambda{.rule = LambdaRule::usual};
  double ridge = 1;
  InferenceOptions inference{};
};

/// van de Geer et al. (2014): b_j = beta_j + Z_j'(y - X beta) / Z_j'X_j, with Z_j the nodewise
/// residual. A GLM is first linearised at its cross-validated lasso.
Result debiased_lasso(const Dataset& data, const DebiasingOptions& options, Seed seed);

/// Ning and Liu (2017): the score for beta_j at (0, beta_-j), decorrelated by a weighted lasso.
Result decorrelated_score(const Dataset& data, const DebiasingOptions& options, Seed seed);

/// Dezeure, Buehlmann and Zhang (2017): the de-biased lasso, with a bootstrap of its studentised
/// statistics. Gaussian response only.
Result bootstrap_debiased(const Dataset& data, const BootstrapOptions& options, Seed seed);

/// Buehlmann (2013): ridge regression, with the bias of its projection removed by the lasso.
/// Gaussian and binary responses.
Result ridge_projection(const Dataset& data, const RidgeOptions& options, Seed seed);

/// Belloni, Chernozhukov and Hansen (2014): least squares beside the columns that predict either
/// the response or the column of interest. Gaussian response only.
Result double_selection(const Dataset& data, const InferenceOptions& options);

/// Javanmard and Montanari (2014), with the tuning of their program. Gaussian response only.
Result sslasso(const Dataset& data, const InferenceOptions& options);

}  // namespace hdsim
