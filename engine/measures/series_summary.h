#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/measures/measured.h"
#include "engine/store/store.h"

namespace hdsim {

/// The fits that gave one error or warning.
struct MessageCount {
  std::string message{};
  Index count = 0;
  Index first_replicate = 0;
};

/// A single term's p-values over replicates.
struct TermTests {
  /// The null hypothesis held in every replicate.
  bool null_true = true;
  /// The null hypothesis was false in every replicate. Neither holds where the signals are drawn
  /// afresh.
  bool null_false = true;
  bool forced = false;
  /// Empty if any of them is only a bound.
  std::vector<double> p_values{};
};

struct SeriesSummary {
  std::string label{};
  Index finished = 0;
  Index failed = 0;
  MeanAndError seconds{};
  std::vector<MessageCount> failures{};
  /// The fits that succeeded with a warning.
  Index warned = 0;
  std::vector<MessageCount> warnings{};
  /// How many terms carried each flag, over all replicates.
  std::map<Flag, Index> flags{};
  std::vector<Measured> measures{};
  /// The true positive rate at each point of roc_grid(); empty if the method does not rank.
  std::vector<MeanAndError> roc{};
  std::map<std::string, TermTests> tests{};
  /// The fits on which each of a user's own measures failed.
  std::map<std::string, MessageCount> unscored{};

  /// The method is a test, but no column had a p-value in any replicate.
  [[nodiscard]] bool tested_nothing() const;
  /// More than one fit in twenty failed, and the rest may be the easier data sets.
  [[nodiscard]] bool failed_often() const { return 20 * failed > finished; }
  [[nodiscard]] const Measured* find(const std::string& term, const std::string& measure) const;
};

/// Reads the cell's replicates twice, one at a time: for moments, then for measures.
SeriesSummary summarise_series(const Store& store, const StudySettings& settings,
                               const CellOutline& cell, const Series& series);

}  // namespace hdsim
