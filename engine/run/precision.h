#pragma once

#include <string>

#include "engine/run/runner.h"

namespace hdsim {

/// How precise each cell must become.
struct PrecisionTarget {
  std::string measure{};
  /// Empty means every reported term.
  std::string term{};
  double mcse = 0;
  Index batch = 50;
  Index cap = 10000;

  /// Reads "MEASURE=VALUE" or "MEASURE:TERM=VALUE". A bare value is for coverage, or failing that
  /// for rejection, containment, AUC or bias.
  static PrecisionTarget parse(const std::string& text, const StudySettings& settings);
};

/// Runs each cell in batches until all its methods meet the target. A decision looks only at the
/// replicates up to a batch's end, so it is the same for any threads and after any interruption.
/// Returns the cells that reached the cap first.
std::vector<std::string> run_to_precision(Plan& plan, const RunFilter& filter,
                                          const PrecisionTarget& target, Store& store,
                                          const RunHooks& hooks = {});

}  // namespace hdsim
