#pragma once

// Decides what of a store a run may build on, so that two kinds of result are never spliced.

#include <filesystem>
#include <string>
#include <vector>

#include "engine/plan/schedule.h"

namespace hdsim {

/// How a plan continues from a store.
struct Resumption {
  /// The plan's outline, in which each series that has results keeps their provenance.
  Outline outline{};
  Discards discards{};
  std::vector<WorkItem> work{};
  /// How many fits are reused and how many discarded, in words.
  std::string account{};
  Index reused = 0;
  std::vector<std::string> warnings{};
};

/// Changes no store. The plan takes the store's counts of replicates where they are larger. Throws
/// InputError if the plan would alter, orphan or extend with another kind any result that is kept.
Resumption plan_resumption(Plan& plan, const RunFilter& filter, const Store* store);

/// Records the outline and makes the discards, also in the shards of the store's folder, from
/// which a merge would otherwise bring them back.
void begin_resumption(const Plan& plan, const RunFilter& filter, const Resumption& resumption,
                      Store& store);

/// The replicates that `store` has finished, without those that the filter would discard.
FinishedReplicates kept_replicates(const Plan& plan, const RunFilter& filter, const Store& store);

/// Throws InputError unless fitting this series again would give what the store holds.
void require_repeatable(const Plan& plan, SeriesPlace place, const Store& store);

/// A warning for each method whose results are of another revision than this build's.
std::vector<std::string> describe_other_revisions(const Store& store, const Registry& registry);

/// A line for each selected method that has results, all of them failures.
std::vector<std::string> describe_total_failures(const Store& store, const RunFilter& filter);

}  // namespace hdsim
