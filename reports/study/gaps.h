#pragma once

// Differences between two methods, over several cells. No third method has a part in them.

#include "reports/study/distinct_series.h"
#include "reports/study/headline.h"

namespace hdsim {

/// The first method's value less the second's, in one cell.
struct CellGap {
  PlacedSeries first{};
  PlacedSeries second{};
  const Measured* own = nullptr;
  const Measured* other = nullptr;
  MeanAndError gap{};
  /// See DataFacts::identity.
  std::string data{};
};

class MethodPair {
 public:
  MethodPair(const Summary& summary, const std::string& first, const std::string& second);

  /// The distinct cells that have both methods.
  [[nodiscard]] const std::vector<std::size_t>& cells() const { return cells_; }

  /// One for each of those cells in which the two values are of a kind. The gap is taken on the
  /// same replicates if the measure is paired, and otherwise as if the values were independent.
  [[nodiscard]] std::vector<CellGap> gaps(const Headline& headline) const;

 private:
  const Summary* summary_;
  std::string first_;
  std::string second_;
  std::vector<std::size_t> cells_;
  /// The pair's differences in each of those cells.
  std::vector<std::vector<const PairedDifference*>> paired_;
};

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

MeanGap mean_gap(const std::vector<CellGap>& gaps);

}  // namespace hdsim
