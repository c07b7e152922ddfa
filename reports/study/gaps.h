#pragma once

// Differences between two methods, over several cells.

#include "reports/study/headline.h"

namespace hdsim {

struct MeanGap {
  double mean = kMissing;
  double mcse = kMissing;
  /// Half the length of its 95% interval.
  double reach = kMissing;
  /// The cells in which the difference is beyond Monte Carlo error, each way.
  Index higher = 0;
  Index lower = 0;
  /// The fewest replicates in any cell.
  Index replicates = 0;
};

/// Whether some cells have the same data, so that their errors may be correlated.
bool cells_share_data(const Outline& outline);

MeanGap mean_gap(const std::vector<MeanAndError>& gaps, bool dependent);

/// `first` less `second` in one cell: on the same replicates if the measure is paired, and else as
/// if they were independent. Its count is zero if the two cannot be compared.
MeanAndError gap_in(const CellSummary& cell, const std::string& first, const std::string& second,
                    const Headline& headline);

}  // namespace hdsim
