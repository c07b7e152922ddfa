#pragma once

// A sweep over one method's option repeats the other methods' results in several cells. Whatever
// counts or averages over cells must take those results once.

#include <string>
#include <vector>

#include "engine/measures/summary.h"

namespace hdsim {

/// One method's results in one cell.
struct PlacedSeries {
  std::size_t cell = 0;
  const Series* series = nullptr;
  const SeriesSummary* summary = nullptr;
};

/// Both pointers are null if the cell lacks the method.
PlacedSeries series_in_cell(const Summary& summary, std::size_t cell, const std::string& label);

/// The cells that have all of these methods, without those that only repeat another's results.
std::vector<std::size_t> distinct_cells(const Summary& summary,
                                        const std::vector<std::string>& labels);

std::vector<PlacedSeries> distinct_series(const Summary& summary, const std::string& label);

/// The swept keys that make no difference to these methods' results in this cell.
Indices idle_keys(const Summary& summary, std::size_t cell, const std::vector<std::string>& labels);

struct FitCounts {
  Index finished = 0;
  Index failed = 0;
  Index warned = 0;
};

FitCounts count_fits(const Summary& summary, const std::string& label);

}  // namespace hdsim
