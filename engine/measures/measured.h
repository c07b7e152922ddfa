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
  /// The replicates that gave a value, and those that finished without giving one.
  Index replicates = 0;
  Index failed = 0;
  /// Of the latter, those in which the whole fit failed.
  Index failed_fits = 0;
  /// How many terms gave a value, and how many the group has, on average over `replicates`. The
  /// second is NaN if the method was asked about too few columns to tell.
  double terms = 1;
  double group_terms = 1;
  /// A hash of the terms that the method was asked about, or 0 if it was asked about all of them.
  std::size_t part = 0;
  /// Each replicate gave 0 or 1.
  bool binomial = false;
  /// The term is not a group.
  bool single = false;
  /// What the method promises of this measure. NaN if it promises nothing.
  double nominal = kMissing;
  /// A user's own measure is promised to be at least that, and not at most.
  bool at_least = false;
  /// What another method's value must share with this one to be compared with it, in words.
  std::string basis{};
  /// The value comes from p-values.
  bool of_tests = false;
  /// For a mean, each replicate's value, with NaN for none. Dropped once the cell is summarised.
  std::vector<double> by_replicate{};

  [[nodiscard]] bool lacks_terms() const { return replicates > 0 && !(terms >= group_terms); }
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
