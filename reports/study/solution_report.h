#pragma once

// What is said and drawn of a search for the value at which a measure meets a target.

#include <string>
#include <vector>

#include "engine/measures/crossing.h"
#include "reports/figures/chart.h"

namespace hdsim {

/// One method in one setting.
struct SolvedCurve {
  std::string method{};
  std::string setting{};
  std::vector<CurvePoint> points{};
  /// Rounded as it is to be shown.
  Crossing crossing{};
};

struct SearchWords {
  std::string key{};
  std::string measure{};
  double target = 0;
};

/// The columns are method, value, lower and upper, and then setting if there are several.
std::string solution_csv(const std::vector<SolvedCurve>& curves);
Table solution_table(const std::vector<SolvedCurve>& curves, const SearchWords& words);
/// A sentence for each curve that does not cross the target.
std::vector<std::string> describe_unsolved(const std::vector<SolvedCurve>& curves,
                                           const SearchWords& words);
Chart solution_chart(const std::vector<SolvedCurve>& curves, const SearchWords& words);

}  // namespace hdsim
