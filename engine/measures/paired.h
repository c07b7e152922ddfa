#pragma once

#include <string>
#include <vector>

#include "engine/measures/series_summary.h"

namespace hdsim {

/// `method` less `against`, on the replicates where both gave a value. For "relative_precision" it
/// is the percentage by which `method` is more precise (Morris, White and Crowther 2019).
struct PairedDifference {
  std::string method{};
  std::string against{};
  std::string term{};
  std::string measure{};
  MeanAndError difference{};
};

/// For each pair of a cell's methods.
std::vector<PairedDifference> paired_differences(const std::vector<SeriesSummary>& series);

}  // namespace hdsim
