#pragma once

// Validity first: in each cell, only the methods that held a promise are ranked, and only against
// others that make the same one. A method with p-values makes several.

#include <string>
#include <vector>

#include "engine/measures/summary.h"

namespace hdsim {

enum class Standing {
  held,    ///< The error rate's 95% interval reaches down to the level.
  broke,   ///< It lies wholly above.
  failed,  ///< More than one fit in twenty failed, and the rest may be the easier ones.
};

std::string standing_name(Standing standing);

/// One method in one cell. It refers to the summary.
struct Entrant {
  std::size_t cell = 0;
  std::size_t position = 0;
  const SeriesSummary* series = nullptr;
  /// The error is null only if every fit failed. The others are null where they do not apply.
  const Measured* error = nullptr;
  const Measured* power = nullptr;
  const Measured* length = nullptr;
  Standing standing = Standing::held;
  /// From 1 among those that held, and otherwise 0.
  Index rank = 0;
  /// The method held its promise, and its power is within Monte Carlo error of the greatest among
  /// those that did.
  bool top = false;
};

struct Contest {
  /// "size", "fwer", "fdr", "false_selections", "set_fwer" or "set_fdr".
  std::string promise{};
  double level = 0;
  /// By cell, and then by rank, with the unranked last.
  std::vector<Entrant> entrants{};

  [[nodiscard]] std::string title() const;
};

/// Ranks go by power. Among methods within Monte Carlo error of the most powerful one left, the
/// shorter intervals go first, and then the quicker method.
std::vector<Contest> leaderboard(const Summary& summary);

}  // namespace hdsim
