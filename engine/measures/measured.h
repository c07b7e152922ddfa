#pragma once

#include <string>
#include <vector>

#include "methods/core/types.h"

namespace hdsim {

/// One measure of one term or group.
struct Measured {
  std::string term{};
  std::string measure{};
  double value = kMissing;
  double mcse = kMissing;
  /// Those that gave a value, and those that finished without giving one.
  Index replicates = 0;
  Index failed = 0;
  /// Each replicate gave 0 or 1.
  bool binomial = false;
  /// The term is not a group.
  bool single = false;
  /// For a mean, each replicate's value, with NaN for none. Dropped once the cell is summarised.
  std::vector<double> by_replicate{};
};

struct MeanAndError {
  double mean = kMissing;
  double mcse = kMissing;
  Index count = 0;
};

/// Zero if `gap` is no more than the rounding of numbers as large as `size`; otherwise `gap`.
double beyond_rounding(double gap, double size);

/// Of the values that are not NaN. The error of a constant is exactly zero.
MeanAndError mean_and_error(const std::vector<double>& values);

}  // namespace hdsim
