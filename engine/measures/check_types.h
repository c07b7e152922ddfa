#pragma once

// What a check of one store against another is asked, and what it answers.

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/base/numbers.h"

namespace hdsim {

enum class CheckMode {
  automatic,    ///< By replicate if the seeds are equal, and otherwise statistically.
  replicates,   ///< Every number of every shared replicate, within tolerances.
  statistical,  ///< Every measure, within Monte Carlo error.
};

struct CheckOptions {
  CheckMode mode = CheckMode::automatic;
  /// A number has moved if |new - old| > absolute + relative * |old|.
  double absolute = 1e-6;
  double relative = 1e-4;
  /// The chance of any false alarm, shared over all comparisons by Bonferroni's rule.
  double level = 0.01;
};

struct Movement {
  /// The term and field or measure, with the replicate if there is one.
  std::string what{};
  double before = kMissing;
  double after = kMissing;
  /// The change as a multiple of what is allowed.
  double excess = kInfinity;
};

struct SeriesCheck {
  std::string cell{};
  std::string method{};
  Index compared = 0;
  Index moved = 0;
  /// The seeds of the baseline's truth and of this run's, if the two runs drew different truths.
  /// Every measure depends on the truth, so none is then compared.
  std::optional<std::pair<std::int64_t, std::int64_t>> truth_seeds{};
  /// Worst first.
  std::vector<Movement> worst{};
};

struct CheckReport {
  std::string study{};
  /// The rule that was applied, in words.
  std::string rule{};
  std::vector<SeriesCheck> series{};

  [[nodiscard]] bool passed() const;
};

}  // namespace hdsim
