#pragma once

// What a fit claims to have found.

#include <cmath>

#include "methods/core/result.h"

namespace hdsim {

inline constexpr double kFindingLevel = 0.05;

/// By the adjusted p-value, or by the plain one where the method adjusts none.
inline bool passes(const Result& result, Index row) {
  const double adjusted = result.get(row, Field::p_adjusted);
  return (std::isnan(adjusted) ? result.get(row, Field::p_value) : adjusted) <= kFindingLevel;
}

inline bool is_selected(const Result& result, Index row) {
  return result.get(row, Field::selected) == 1;
}

}  // namespace hdsim
