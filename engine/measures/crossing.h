#pragma once

// Where a measure, which is known only roughly and at a few values of a key, meets a target.

#include <optional>
#include <vector>

#include "support/base/numbers.h"

namespace hdsim {

/// The measure at one value of the key, with its 95% interval.
struct CurvePoint {
  double at = 0;
  double value = kMissing;
  double low = kMissing;
  double high = kMissing;
};

/// The values that a search may try.
struct SearchRange {
  double low = 0;
  double high = 0;
  bool whole = false;

  /// The value that lies this share of the way from `from` to `to`. In a wide range above 0, shares
  /// are taken of the logarithm.
  [[nodiscard]] double between(double from, double to, double share) const;
  /// A whole number if need be, and otherwise one with few digits.
  [[nodiscard]] double rounded(double value) const;
  /// The values to try first, ascending.
  [[nodiscard]] std::vector<double> first_values() const;
};

/// Each of the three is minus infinity if it lies before the first point, and infinity if it lies
/// after the last.
struct Crossing {
  double value = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  bool rising = true;
};

/// Smooths the points, which must be ascending, into a curve that only rises or only falls. The
/// limits are where the ends of the points' intervals, smoothed likewise, meet the target.
Crossing find_crossing(const std::vector<CurvePoint>& points, double target,
                       const SearchRange& range);

/// The middle of the gap that holds the crossing. Nothing if there is no such gap, or if the
/// measure changes across it by less than its Monte Carlo error.
std::optional<double> next_value(const std::vector<CurvePoint>& points, double target,
                                 const SearchRange& range);

}  // namespace hdsim
