#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/generators/planting.h"

namespace hdsim {

struct Coefficients {
  /// The columns that the study gives or draws a value for, even if that is zero.
  std::map<Index, double> values{};
  /// Those of them that it names one by one.
  Indices listed{};
  std::map<std::string, Indices> groups{};
  /// Those that each replicate draws for itself, besides `values`.
  std::optional<Planting> redrawn{};
};

/// Reads the key "coefficients" of `data`. Values that are drawn once depend only on the seed, the
/// number of columns and what is asked for. The columns of `offset` may get none.
Coefficients read_coefficients(Options& data, const std::vector<std::string>& names,
                               const Indices& offset, Seed seed);

}  // namespace hdsim
