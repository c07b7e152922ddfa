#pragma once

// Methods that select columns with a promise about false selections, and give no p-values.

#include <memory>

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

struct StabilityOptions {
  Index resamples = 100;
  /// A column is selected if at least this share of the half-samples choose it.
  double threshold = 0.75;
  /// The bound on the expected number of false selections.
  double expected_false = 1;
};

/// Meinshausen and Buehlmann (2010).
Result stability_selection(const Dataset& data, const StabilityOptions& options, Seed seed);

/// For statistics that are as often negative as positive where a column is noise.
struct FdrRule {
  double level = 0.1;
  /// Counts one more false discovery than there are negative statistics, as the guarantee needs.
  /// Nothing is then selected unless 1 / level columns are.
  bool plus_one = true;
};

struct MirrorOptions {
  FdrRule fdr{};
  Index resamples = 50;
  Lambda lambda{.rule = LambdaRule::minimum};
};

/// Dai, Lin, Xing and Liu (2023): mirror statistics from multiple data splits. A column's
/// importance is its inclusion rate. Gaussian response only.
Result mirror_selection(const Dataset& data, const MirrorOptions& options, Seed seed);

struct KnockoffOptions {
  FdrRule fdr{};
  Lambda lambda{.rule = LambdaRule::minimum};
  /// Of the distribution that the rows come from, whose means must be zero. It may leave out last
  /// columns that are constant. Empty means that it is estimated.
  Matrix covariance{};
  /// If set, fits that share this covariance do their work on it once.
  std::shared_ptr<DesignCache> covariance_cache{};
};

/// Candes, Fan, Janson and Lv (2018), with second-order Gaussian knockoffs. A column's importance
/// is the signed statistic W.
Result knockoff_selection(const Dataset& data, const KnockoffOptions& options, Seed seed);

}  // namespace hdsim
