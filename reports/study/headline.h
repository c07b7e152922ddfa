#pragma once

// Which terms and measures a report leads with.

#include <string>
#include <vector>

#include "engine/measures/report_names.h"
#include "engine/measures/summary.h"

namespace hdsim {

struct Headline {
  std::string term{};
  std::string measure{};

  bool operator==(const Headline&) const = default;
};

/// The headlines of the study's [report] table, or else the usual ones, as far as any series has
/// them.
std::vector<Headline> headlines(const Summary& summary);

/// A warning for each name of a user's own that the [report] table asks for in vain.
std::vector<std::string> describe_absent_measures(const Summary& summary);

/// The few of those that the main figure and the findings are about.
std::vector<Headline> key_headlines(const Summary& summary, const std::vector<Headline>& shown);

}  // namespace hdsim
