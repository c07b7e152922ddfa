#pragma once

// Runs a study as a Slurm job array: one store for each task, and a dependent job that merges them.

#include <filesystem>
#include <string>
#include <vector>

#include "engine/cluster/submit_report.h"
#include "engine/plan/schedule.h"

namespace hdsim {

struct SubmitOptions {
  static constexpr Index kUsualTasks = 20;

  std::filesystem::path folder{};
  /// This program, which is copied into the folder for the jobs to run.
  std::filesystem::path program{};
  /// By default, as last asked for this folder. Fewer are used if there is less work, or the site
  /// demands it.
  std::optional<Index> tasks{};
  /// What follows the program's name in each job, which starts in the results folder. A task runs
  /// slurm/study.toml, as the shard $SLURM_ARRAY_TASK_ID of `tasks`, into shards/ under that
  /// number.
  std::function<std::string(Index tasks)> task_arguments{};
  std::string merge_arguments{};
  /// The filter in a form that tells whether they have changed.
  std::string filters{};
  /// For each job; 0 leaves it to the CPUs that are granted.
  int threads = 0;
  std::vector<std::string> sbatch_options{};
  RunFilter filter{};
  /// Writes the scripts and submits nothing.
  bool dry_run = false;
};

/// Submits the tasks that are neither complete nor still in the queue. While any is queued, it
/// throws InputError for a change to the study.
SubmitReport submit_study(Plan& plan, const SubmitOptions& options);

}  // namespace hdsim
