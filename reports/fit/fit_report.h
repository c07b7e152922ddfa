#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "reports/figures/fit_charts.h"
#include "reports/figures/loco_charts.h"

namespace hdsim {

/// The method's notes but those of its finding, and a warning for each flag that occurs.
std::vector<std::string> fit_notes(const Result& result);

struct FitPage {
  std::string title{};
  std::vector<std::string> notes{};
  /// What remakes the report.
  std::string command{};
  std::string finding{};
  /// The data and the method, as a sentence for a paper.
  std::string analysis{};
  LassoPath path{};
  std::vector<PathPair> path_pairs{};
};

/// Writes fit.csv, a graph's edges.csv, and the report with its figures. Returns any warnings.
std::vector<std::string> write_fit_report(const LabelledResult& fit, const FitPage& words,
                                          const std::filesystem::path& folder);

}  // namespace hdsim
