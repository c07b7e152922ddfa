#pragma once

// Speaks to Slurm's own programs.

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "methods/core/types.h"

namespace hdsim {

/// The largest array that the site accepts, with tasks counted from 1.
Index most_array_tasks();
/// The same from what `scontrol show config` printed.
Index parse_array_limit(std::string_view configuration);

struct Queue {
  std::set<Index> tasks{};
  std::set<std::string> arrays{};
};

/// The tasks of these arrays that have not ended. An empty `cluster` is the local one.
Queue still_queued(const std::vector<std::string>& arrays, const std::string& cluster);
/// The same from what squeue printed.
Queue parse_queue(std::string_view listing, const std::vector<std::string>& arrays);

struct SlurmJob {
  std::string number{};
  std::string cluster{};
};

/// From what sbatch printed. The number is empty if it gave none.
SlurmJob parse_submitted_job(std::string_view output);

/// The shell command that submit_job stands for.
std::string sbatch_line(const std::vector<std::string>& arguments,
                        const std::filesystem::path& folder);

SlurmJob submit_job(const std::vector<std::string>& arguments, const std::filesystem::path& folder);

}  // namespace hdsim
