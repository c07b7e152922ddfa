#pragma once

#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// Accumulates, block by block, each estimate's mean over resamples and its covariance with each
/// row's count in the resample: equation 12 of Fei, Zhu, Banerjee and Li (2019). An estimate that
/// is NaN in a resample leaves that resample out of its own sums only. Where rows come in clusters,
/// read clusters for rows.
class Influence {
 public:
  Influence(Index rows, Index estimates);

  /// One column per resample: the rows' counts less their expectation, and the estimates.
  void add(const Matrix& counts, Matrix estimates);

  [[nodiscard]] Index units() const { return products_.rows(); }
  [[nodiscard]] double used(Index k) const { return used_[k]; }
  [[nodiscard]] double mean(Index k) const { return origin_[k] + sums_[k] / used_[k]; }
  /// The variance over resamples, with divisor used(k).
  [[nodiscard]] double spread(Index k) const;
  [[nodiscard]] Vector covariances(Index k) const;
  /// How far any row's mean count, over the resamples used, lies from its expectation.
  [[nodiscard]] double largest_count_shift(Index k) const;

 private:
  // Sums are of differences from each estimate's first value, so that nothing cancels.
  Vector origin_, used_, sums_, squares_;
  Matrix products_;
  Vector count_sums_;
  std::vector<Vector> skipped_count_sums_;  // Empty for an estimate that was never NaN.
};

}  // namespace hdsim
