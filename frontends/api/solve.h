#pragma once

// At what value of a key does each method's measure meet a target?

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "frontends/api/run.h"

namespace hdsim {

struct SolveRequest {
  /// Shards, dry runs and a target of precision do not apply.
  RunRequest run{};
  /// Any key that could be swept, and that takes a number.
  std::string key{};
  double low = 0;
  double high = 0;
  std::string measure{};
  /// Empty means the signals, or failing that all the terms, or the nulls.
  std::string term{};
  double target = 0;
};

/// One row of solution.csv. A number that lies outside the range that was searched is NaN.
struct Solution {
  std::string method{};
  double value = kMissing;
  double lower = kMissing;
  double upper = kMissing;
  /// The setting and any other swept keys of the data, in words. Empty if there is only one.
  std::string setting{};
  /// The values that were tried, ascending, and the measure at each with its 95% interval.
  std::vector<double> tried{}, measured{}, measured_lower{}, measured_upper{};
};

struct SolveResult {
  std::vector<Solution> solutions{};
  /// Holds solution.csv.
  std::filesystem::path folder{};
  /// As SVG, and beside that as PDF. Empty if it could not be drawn.
  std::filesystem::path figure{};
  /// The key and the measure in words.
  std::string key{};
  std::string measure{};
  /// For a terminal.
  std::string text{};
};

/// The search keeps its fits in a subfolder of the study's, and takes any that the study has made.
SolveResult solve(const Session& session, const SolveRequest& request,
                  const std::function<void(const std::string&)>& began = {});

}  // namespace hdsim
