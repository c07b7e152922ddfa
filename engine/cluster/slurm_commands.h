#pragma once

// Speaks to Slurm's own programs.

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "methods/core/types.h"

namespace hdsim {

/// The largest array that the site accepts, with tasks counted from 1.
Index most_array_tasks();

struct Queue {
  std::set<Index> tasks{};
  std::set<std::string> arrays{};
};

/// The tasks of these arrays that have not ended. An empty `cluster` is the local one.
Queue still_queued(const std::vector<std::string>& arrays, const std::string& cluster);

struct SlurmJob {
  std::string number{};
  std::string cluster{};
};

/// The shell command that submit_job stands for.
std::string sbatch_line(const std::vector<std::string>& arguments,
                        const std::filesystem::path& folder);

SlurmJob submit_job(const std::vector<std::string>& arguments, const std::filesystem::path& folder);

}  // namespace hdsim
