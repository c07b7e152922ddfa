#pragma once

#include <algorithm>
#include <span>

#include "support/base/numbers.h"

namespace hdsim {

/// 0, ..., count - 1.
Indices first_indices(Index count);

/// Positions from the largest value to the smallest. Ties keep their order; NaN comes last.
Indices descending_order(std::span<const double> values);

/// Positions of the largest values above `floor`, at most `count` of them, largest first.
Indices largest(std::span<const double> values, Index count, double floor = 0);

/// `first`, followed by the members of `second` that it lacks.
Indices joined(Indices first, const Indices& second);

/// The interpolated sample quantile (type 7 of Hyndman and Fan 1996); NaN for no values.
double quantile(std::vector<double> values, double probability);

template <typename Range, typename Item>
bool contains(const Range& range, const Item& item) {
  return std::find(range.begin(), range.end(), item) != range.end();
}

/// Where `item` first stands in `range`; the range's size if nowhere.
template <typename Range, typename Item>
Index position_of(const Range& range, const Item& item) {
  return std::find(range.begin(), range.end(), item) - range.begin();
}

}  // namespace hdsim
