#pragma once

#include <functional>

#include "engine/plan/resume.h"
#include "engine/run/workers.h"
#include "support/base/execution.h"

namespace hdsim {

struct RunHooks {
  Execution execution{};
  /// Called before the first fit, with what is reused.
  std::function<void(const Resumption&)> resumed{};
  /// Called with what the check of stored fits found, and after the fits with the generators'
  /// words.
  std::function<void(const std::vector<std::string>&)> warn{};
  /// Whether stored fits of a user's code are made again, to see that it has not changed.
  bool rechecks = true;
  /// Unless these are set, the fits are made in this process.
  Workers workers{};
};

/// What a store records of the processor that made its results.
std::string machine_of_run();

/// Records the study in the store, if it extends what is there, and runs and scores what is
/// missing. Finished replicates are saved every second, and also when an error or Cancelled ends
/// the run.
void run_study(Plan& plan, const RunFilter& filter, Store& store, const RunHooks& hooks = {});

struct CostEstimate {
  /// On one thread, for all of each cell's replicates. Cells that were not timed take the mean.
  std::vector<double> cell_seconds{};
  double bytes = 0;
};

/// Times one replicate of up to a dozen cells, and saves nothing.
CostEstimate estimate_cost(const Plan& plan, const RunFilter& filter);

}  // namespace hdsim
