#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/store/store.h"

namespace hdsim {

struct MergeReport {
  Index added = 0;
  /// Outcomes that were there already. Each still counts once.
  Index repeated = 0;
  std::vector<std::string> warnings{};
};

/// Copies the sources' outcomes into `target`. Throws InputError, before any change, if they belong
/// to different studies, or one method's results are of two kinds. A source that is empty or
/// damaged is left out, and named in a warning.
MergeReport merge_into(const std::vector<std::filesystem::path>& sources, Store& target);

/// One line for each series that lacks replicates, such as "ar1, spares: 3, 7-9".
std::vector<std::string> describe_gaps(const Store& store);

/// Ascending numbers as "1-3,7".
std::string number_ranges(const Indices& numbers);

}  // namespace hdsim
