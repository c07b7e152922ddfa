#pragma once

// Which terms and measures a report leads with.

#include <string>
#include <vector>

#include "engine/measures/summary.h"

namespace hdsim {

struct Headline {
  std::string term{};
  std::string measure{};
};

/// Those of the study's [report] table, or else the usual ones, as far as any series has them.
std::vector<Headline> headlines(const Summary& summary);

/// The methods' labels, in the study's order.
std::vector<std::string> method_labels(const Outline& outline);

}  // namespace hdsim
