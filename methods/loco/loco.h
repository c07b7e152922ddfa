#pragma once

// Leave-one-covariate-out path importance and tests (Cao 2020, chapters 1 and 2). Statistics are on
// the standardised scale. One pair of paths serves all norms, so each function returns one result
// for each norm asked for.

#include <optional>
#include <vector>

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/loco/path_norm.h"

namespace hdsim {

struct LocoOptions {
  std::vector<PathNorm> norms{kT11};
  /// Below 1, the paths are the elastic net's.
  double mixing = 1;
  /// Screens in the columns whose importance is above `threshold`, at most `keep` of them.
  std::optional<Index> keep{};
  double threshold = 0;
  /// For the intervals of section 1.2, in which a column is permuted in place of left out.
  Index permutations = 0;
  double confidence = 0.95;
  /// Computes the statistics again on the screened columns alone.
  bool refit = false;
};

std::vector<Result> loco(const Dataset& data, const LocoOptions& options, Seed seed);

/// The first fit, which the bootstrap responses come from.
enum class InitialFit {
  adaptive,
  /// Maximum likelihood on all columns, which needs more rows than coefficients.
  least_squares,
  /// The Gaussian adaptive lasso with no intercept. It serves only to explain published p-values.
  adaptive_through_origin,
};

struct LocoTestOptions {
  std::vector<PathNorm> norms{kT11};
  double mixing = 1;
  /// Below 1, bootstrap responses come from the adaptive elastic net, not the adaptive lasso.
  double initial_mixing = 1;
  Index resamples = 500;
  /// With none, each column is tested against zero.
  std::vector<Hypothesis> hypotheses{};
  /// Stop once the decision at each of these levels is settled. The p-value is then a lower bound
  /// that gives the same decisions, and is flagged.
  std::vector<double> decide_at{};
  /// With no hypotheses, also report each column's importance.
  bool with_importance = false;
  /// Each validation fold finds its own adaptive weights. Otherwise all rows' serve every fold.
  bool fold_weights = true;
  InitialFit initial = InitialFit::adaptive;
  /// Screens in the columns whose statistic is above 0, at most `keep` of them, and tests on those.
  bool refit = false;
  std::optional<Index> keep{};
};

/// p = (1 + #{T* >= T}) / (B + 1). A null value enters both paths as an offset.
std::vector<Result> loco_test(const Dataset& data, const LocoTestOptions& options, Seed seed);

}  // namespace hdsim
