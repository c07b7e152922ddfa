#pragma once

// A measure that needs the data as well as the result. It scores a fit after that has been stored,
// so adding one refits nothing.

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "engine/registry/method.h"
#include "support/values/options.h"

namespace hdsim {

struct ScoreRequest {
  /// With its test rows, if the study has any.
  const Sample* sample = nullptr;
  const Result* result = nullptr;
  /// The columns that the method took as its offset.
  Indices offset{};
  /// The same for all the methods on one data set.
  Seed seed{};
};

struct Scores {
  /// One number needs no name. NaN is missing.
  std::vector<double> values{};
  std::vector<std::string> names{};
  std::vector<std::string> warnings{};
};

struct Scorer {
  /// Throws FitError if it cannot score this fit. Several threads call it at once.
  std::function<Scores(const ScoreRequest&)> score{};
  /// Files outside the study that its scores depend on.
  std::vector<std::filesystem::path> watched_files{};
};

/// A way to run a [[measure]] table.
struct ScorerEntry {
  /// The key that such a table has, such as "command".
  std::string key{};
  std::function<Scorer(Options&, const MethodContext&)> make{};
};

}  // namespace hdsim
