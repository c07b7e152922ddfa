#pragma once

#include <map>
#include <string>
#include <vector>

#include "methods/core/seed.h"
#include "support/values/options.h"

namespace hdsim {

struct Coefficients {
  /// The columns that the study gives or draws a value for, even if that is zero.
  std::map<Index, double> values{};
  /// Those of them that it names one by one.
  Indices listed{};
  std::map<std::string, Indices> groups{};
};

/// Reads the key "coefficients" of `data`. Drawn values depend only on the seed, the number of
/// columns and what is asked for, so all replicates share them.
Coefficients read_coefficients(Options& data, const std::vector<std::string>& names, Seed seed);

}  // namespace hdsim
