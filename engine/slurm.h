#pragma once

// Runs a study as a Slurm job array: one store for each task, and a dependent job that merges them.

#include <filesystem>
#include <string>
#include <vector>

#include "engine/schedule.h"

namespace hdsim {

struct SubmitOptions {
  std::filesystem::path folder{};
  /// This program, at a path that the nodes can see.
  std::filesystem::path program{};
  /// Fewer are used if there is less work, or Slurm's MaxArraySize demands it. A second submission
  /// keeps the first's count.
  Index tasks = 20;
  std::vector<std::string> sbatch_options{};
  Selection selection{};
  External external = External::refused;
  /// Writes the scripts and submits nothing.
  bool dry_run = false;
};

/// Submits the tasks that are neither complete nor still in the queue. Returns what it did.
std::vector<std::string> submit_study(Plan& plan, const SubmitOptions& options);

}  // namespace hdsim
