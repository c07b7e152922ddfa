#pragma once

#include <functional>

#include "engine/resume.h"

namespace hdsim {

struct RunHooks {
  /// Called a few times a second, and at the end, with counts of data sets.
  std::function<void(Index done, Index total)> progress{};
  std::function<bool()> interrupted{};
  /// Called once finished work is saved. It must end the process, since fits cannot be cancelled.
  std::function<void()> exit_interrupted{};
  /// Called before the first fit, with what is reused.
  std::function<void(const Resumption&)> resumed{};
};

/// Records the study in the store, if it extends what is there, and runs what is missing.
/// Finished replicates are saved every second, and also when an error stops the run.
void run_study(Plan& plan, const Selection& selection, Store& store, const RunHooks& hooks = {});

struct CostEstimate {
  /// On one thread, for all of each cell's replicates. Cells that were not timed take the mean.
  std::vector<double> cell_seconds{};
  double bytes = 0;
};

/// Times one replicate of up to a dozen cells, and saves nothing.
CostEstimate estimate_cost(const Plan& plan, const Selection& selection);

}  // namespace hdsim
