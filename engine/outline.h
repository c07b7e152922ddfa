#pragma once

// What a study consists of, without the means to run it. Stores keep it, and reports read it.

#include <map>
#include <string>
#include <vector>

#include "scenarios/study_settings.h"

namespace hdsim {

/// One method on one cell's data.
struct Series {
  std::string label{};
  std::string method{};
  /// A hash of all that its results depend on. Cells that differ in nothing else share them.
  std::string key{};
  /// The same in words, to say what differs.
  Value definition{};
};

struct CellOutline {
  std::string setting{};
  std::vector<std::string> swept{};
  Index replicates = 0;
  bool simulated = true;
  /// The columns that the study names one by one.
  std::vector<std::string> listed{};
  std::map<std::string, std::vector<std::string>> groups{};
  std::vector<Series> series{};
};

struct Outline {
  /// The study file with every override applied.
  Value document{};
  StudySettings settings{};
  std::vector<std::string> swept_keys{};
  std::vector<CellOutline> cells{};

  /// Such as "ar1, data.n = 100".
  [[nodiscard]] std::string describe(const CellOutline& cell) const;
};

/// Makes `next` an extension of `stored`, keeping the larger count of replicates. Throws
/// InputError, saying what differs, if it would change or orphan a series.
void extend_outline(const Outline& stored, Outline& next, const std::string& folder,
                    std::string_view advice = "choose another folder with --out");

}  // namespace hdsim
