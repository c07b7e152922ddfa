#pragma once

#include <vector>

#include "engine/measures/paired.h"

namespace hdsim {

struct CellSummary {
  /// In the order of the cell's outline. One that has not run has nothing finished.
  std::vector<SeriesSummary> series{};
  std::vector<PairedDifference> paired{};
};

struct Summary {
  Outline outline{};
  std::vector<CellSummary> cells{};
};

/// The same stored replicates give the same numbers, whatever order they were stored in.
Summary summarise(const Store& store);
/// With the store's outline, changed in how it is reported.
Summary summarise(const Store& store, Outline outline);

}  // namespace hdsim
