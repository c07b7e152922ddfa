#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// The null hypothesis contrasts * beta[columns] = values, with independent rows.
struct Hypothesis {
  std::string label{};
  Indices columns{};
  Matrix contrasts{};
  Vector values{};
};

/// Reads equations joined by commas: "x1=0", "x1=1,x11=0", "x1-x2=0", "2*x1=x2", "x1=x2=0".
/// A name may be put in backticks. Throws InputError.
Hypothesis parse_hypothesis(std::string_view text, const std::vector<std::string>& names);

/// What every method that gives intervals and p-values is asked for.
struct InferenceOptions {
  double confidence = 0.95;
  Adjustment adjustment = Adjustment::holm;
  /// The columns to report on, one at a time. Empty means all.
  Indices terms{};
  /// Columns to estimate jointly, with their covariance, in place of `terms`.
  Indices subvector{};
  std::vector<Hypothesis> hypotheses{};
};

}  // namespace hdsim
