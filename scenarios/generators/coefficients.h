#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/generators/planting.h"
#include "scenarios/generators/truth_seed.h"

namespace hdsim {

struct Coefficients {
  /// The columns that the study gives or draws a value for, even if that is zero.
  std::map<Index, double> values{};
  /// The columns among them that the study names one by one.
  Indices listed{};
  std::map<std::string, Indices> groups{};
  /// The coefficients that each replicate draws for itself, besides `values`.
  std::optional<Planting> redrawn{};
  /// Whether each signal is sure to be listed, or in a group.
  bool all_named = true;
};

/// Reads the key "coefficients" of `data`. Values that are drawn once depend only on the seed, the
/// number of columns and what is asked for. The columns of `offset` and `labels` may get none.
Coefficients read_coefficients(Options& data, const std::vector<std::string>& names,
                               const Indices& offset, const Indices& labels, TruthSeed& seed);

}  // namespace hdsim
