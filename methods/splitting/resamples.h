#pragma once

#include <vector>

#include "methods/selection/selector.h"
#include "methods/splitting/calibration.h"
#include "methods/splitting/influence.h"
#include "methods/splitting/smoothing.h"

namespace hdsim {

/// Where each of a resample's estimates stands: the intercept, the single columns, each joint set.
struct EstimateLayout {
  Indices singles{};
  std::vector<Indices> joint_sets{};

  static constexpr Index kIntercept = 0;
  static constexpr Index kFirstSingle = 1;
  [[nodiscard]] Index first_joint() const { return kFirstSingle + std::ssize(singles); }
  [[nodiscard]] Index size() const;
  [[nodiscard]] bool is_single(Index k) const { return k >= kFirstSingle && k < first_joint(); }
};

/// All that is kept of the resamples. An entry follows the layout unless it says otherwise.
struct ResampleSums {
  Influence influence;
  std::vector<Flags> flags{};
  /// How many resamples found the estimate's column constant.
  Indices constant_in{};
  /// For each column of the design, how many resamples selected it.
  Vector selections{};
  /// If calibrated: the single columns' model-based variances, then each joint set's covariance.
  std::vector<RunningMean> model_covariances{};
  /// Every resample's value of the estimates from `first_kept` on: the joint ones, or all of them
  /// for a median.
  Index first_kept = 0;
  Matrix kept{};

  /// The values of a kept estimate, in the resamples that gave one.
  [[nodiscard]] std::vector<double> values_of(Index k) const;
};

/// Splits, selects and estimates, once for each resample of the scheme. `limit` caps a selection.
/// Empty `selections` are filled, and others are used, so that a later call need not select again.
ResampleSums run_resamples(const Design& design, const Response& response, const Units& units,
                           const Selector& selector, std::optional<Index> limit,
                           const SmoothingScheme& scheme, const EstimateLayout& layout, Seed seed,
                           std::vector<Indices>& selections);

}  // namespace hdsim
