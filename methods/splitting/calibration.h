#pragma once

// What makes a jackknife variance safe for tests of many columns.
//
// That variance is a sum of n noisy squares, so among many columns some come out far too small by
// chance. The splits' model-based variances are much steadier, and give it a floor. It also misses
// the bias that a column takes from a correlated signal, in the splits that fail to select that
// signal. Such a column's estimates disagree between splits more than is usual, and that excess is
// added.

#include <vector>

#include "methods/core/dataset.h"
#include "methods/core/seed.h"

namespace hdsim {

/// The columns over which the ratio is pooled. They do not depend on which terms are asked for, so
/// neither does any term's answer.
Indices reference_columns(Index columns, Seed seed);

/// Three views of the uncertainty of some estimates.
struct VarianceParts {
  Matrix jackknife{};
  /// The mean over splits of the model-based covariance, which is on the scale of one split.
  Matrix model{};
  /// Each estimate's variance over splits, scaled to match the jackknife's for a sample mean.
  Vector spread{};
};

class Calibration {
 public:
  /// Learns what is usual from the reference columns. Where they are few, it leans on the ratio of
  /// jackknife to model variance that is expected.
  Calibration(const std::vector<VarianceParts>& reference, double expected_ratio);

  [[nodiscard]] Matrix covariance(const VarianceParts& parts) const;

 private:
  // Each is a multiple of the model-based variance.
  double usual_jackknife_ = 0;
  double usual_excess_ = 0;
};

/// `covariance`, raised to `floor` in each direction in which it falls short of it. It is left as
/// it is unless `floor` is positive definite.
Matrix at_least(const Matrix& covariance, const Matrix& floor);

/// The mean of each entry over the matrices added, leaving out NaN.
class RunningMean {
 public:
  void add(const Matrix& values);
  /// NaN for an entry with no values.
  [[nodiscard]] Matrix mean() const { return sums_.cwiseQuotient(counts_); }
  [[nodiscard]] double mean(Index k) const { return sums_(k) / counts_(k); }

 private:
  Matrix sums_, counts_;
};

}  // namespace hdsim
