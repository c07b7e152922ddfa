#pragma once

// What a fit claims to have found.

#include <cmath>
#include <map>
#include <utility>
#include <vector>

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

/// By the method's own selection if it makes one, and otherwise by its tests.
inline bool is_found(const Result& result, Index row) {
  return result.has(Field::selected) ? is_selected(result, row) : passes(result, row);
}

/// The sets that these rows form, in the order of their numbers.
inline std::vector<Indices> sets_among(const Result& result, const Indices& rows) {
  std::map<double, Indices> numbered;
  for (const Index row : result.has(Field::set) ? rows : Indices()) {
    if (result.get(row, Field::set) > 0) numbered[result.get(row, Field::set)].push_back(row);
  }
  std::vector<Indices> sets;
  for (auto& entry : numbered) sets.push_back(std::move(entry.second));
  return sets;
}

}  // namespace hdsim
