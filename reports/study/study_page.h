#pragma once

// What a study's report says, and in what order.

#include "reports/figures/chart.h"
#include "reports/study/comparison.h"

namespace hdsim {

struct StudyContent {
  std::vector<std::string> findings{};
  /// The first is the main figure.
  std::vector<Chart> charts{};
  std::vector<Block> design{};
  /// What the truth is taken to be, what an audit assumes, and which settings were calibrated.
  /// Findings mislead without these.
  std::vector<Block> provisos{};
  std::vector<Block> tables{};
  /// One for each setting, where the design's paragraph cannot describe them all.
  std::vector<std::string> settings{};
  /// The one that a terminal shows.
  Table brief{};
};

/// The summary holds only what is to be shown, and has a cell.
StudyContent study_content(const Store& store, const Summary& by_cell);

}  // namespace hdsim
