#pragma once

// The parts of a study file that do not vary by cell.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "methods/core/types.h"
#include "support/values/value.h"

namespace hdsim {

/// A remark on differences from published values. An empty list matches anything.
struct DifferenceNote {
  std::vector<std::string> settings{}, methods{}, terms{}, measures{};
  std::string text{};
  /// The note gives a cause that was tested, and that accounts for the whole gap.
  bool tested = false;
};

struct ReportSettings {
  /// Terms to report singly, besides the defaults.
  std::vector<std::string> terms{};
  bool every_term = false;
  /// The measures of the main table. Empty means the usual ones.
  std::vector<std::string> measures{};
  /// What runs across a table: "term", "measure", "method" or "setting".
  std::string columns = "measure";
  double fdr_level = 0.1;
  /// Say in words which methods held their error rate.
  bool audit = false;
  /// Rank the methods that held their error rate, in each cell.
  bool leaderboard = false;
  /// The methods and settings to show, in this order. Empty means all.
  std::vector<std::string> methods{};
  std::vector<std::string> settings{};
  /// Words in place of the name of a method, setting, term, measure, swept key or swept value.
  std::map<std::string, std::string> labels{};
  /// Decimal places. Unset lets them follow the Monte Carlo error.
  std::optional<Index> digits{};
  /// The swept key on a figure's x axis. Empty chooses one.
  std::string axis{};
  /// "auto", "column" or "page".
  std::string figure_width = "auto";
  /// For some swept keys, the values whose cells are shown.
  std::map<std::string, std::vector<std::string>> where{};
  /// Where the main table in LaTeX has its errors: "cells", "note", or "auto" for the first that
  /// fits a page.
  std::string errors = "auto";
  /// What labels and the title hold between dollar signs is mathematics in TeX.
  bool math = false;
};

/// What a [[measure]] table says of a user's own measure, apart from how it is computed.
struct OwnMeasureSettings {
  std::string name{};
  /// "higher", "lower", or empty if neither is better.
  std::string better{};
  /// The most that it should be, or the least if higher is better.
  double nominal = kMissing;
};

struct StudySettings {
  std::string name{};
  std::string title{};
  /// Where relative paths start, if not beside the study file.
  std::string folder{};
  std::int64_t seed = 1;
  Index replicates = 100;
  /// Significance levels. The first is the one that figures show.
  std::vector<double> levels{};
  /// Leave a method out of the cells whose response it cannot fit, in place of refusing the study.
  bool skip_other_families = false;
  /// Named lists of settings, which can be run by themselves.
  std::map<std::string, std::vector<std::string>> subsets{};
  ReportSettings report{};
  /// Where the design comes from.
  std::string citation{};
  /// The settings that this source states, those from its authors' code, those chosen to match its
  /// published values, and those that had to be inferred in some other way.
  std::vector<std::string> stated{}, from_code{}, calibrated{}, inferred{};
  std::vector<DifferenceNote> notes{};
  /// The table of published values to compare with; empty for none.
  std::string published{};
  std::vector<OwnMeasureSettings> measures{};

  /// The own measure that has this name, or of which NAME.PART is a part. Null if there is none.
  [[nodiscard]] const OwnMeasureSettings* own_measure(std::string_view measure) const;
};

/// Also refuses unknown keys at the top of the file.
StudySettings read_study_settings(const Value& document);

}  // namespace hdsim
