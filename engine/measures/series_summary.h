#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/measures/measured.h"
#include "engine/store/store.h"

namespace hdsim {

struct FailureCount {
  std::string message{};
  Index count = 0;
  Index first_replicate = 0;
};

/// A single term's p-values over replicates.
struct TermTests {
  bool null_true = false;
  /// Empty if any of them is only a bound.
  std::vector<double> p_values{};
};

struct SeriesSummary {
  std::string label{};
  Index finished = 0;
  Index failed = 0;
  MeanAndError seconds{};
  std::vector<FailureCount> failures{};
  /// How many terms carried each flag, over all replicates.
  std::map<Flag, Index> flags{};
  std::vector<Measured> measures{};
  /// The true positive rate at each point of roc_grid(); empty if the method does not rank.
  std::vector<MeanAndError> roc{};
  std::map<std::string, TermTests> tests{};

  /// It is a test, but no column had a p-value in any replicate.
  [[nodiscard]] bool tested_nothing() const;
  [[nodiscard]] const Measured* find(const std::string& term, const std::string& measure) const;
};

/// Reads the cell's replicates twice, one at a time: for moments, then for measures.
SeriesSummary summarise_series(const Store& store, const StudySettings& settings,
                               const CellOutline& cell, const Series& series);

}  // namespace hdsim
