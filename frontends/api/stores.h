#pragma once

// Work on several stores: checking, merging, and making shards on a cluster.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/cluster/submit_report.h"
#include "engine/measures/check_types.h"
#include "frontends/api/run.h"

namespace hdsim {

/// One report for the baseline, or for each of its subfolders that holds a study.
std::vector<CheckReport> check(const Session& session, const std::filesystem::path& current,
                               const std::filesystem::path& baseline,
                               const CheckOptions& options = {});

struct MergeResult {
  RunResult run{};
  bool complete = false;
};

MergeResult merge(const Session& session, const std::vector<std::string>& folders,
                  const std::filesystem::path& out);

struct SubmitRequest {
  RunRequest run{};
  /// The hdsim program that the jobs are to run.
  std::filesystem::path program{};
  /// By default, as last given for this folder.
  std::optional<Index> tasks{};
  int threads = 0;
  std::vector<std::string> sbatch_options{};
};

SubmitReport submit(const Session& session, const SubmitRequest& request);

}  // namespace hdsim
