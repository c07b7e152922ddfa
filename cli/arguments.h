#pragma once

// What the command line says, free of the parser, which is slow to compile.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/check.h"
#include "scenarios/files/data_file.h"

namespace hdsim {

/// What turns a study file into a plan.
struct StudyArguments {
  std::optional<Index> replicates{};
  std::optional<std::int64_t> seed{};
  std::vector<std::string> assignments{};
  std::string data{};
  bool allow_external = false;
};

struct RunArguments {
  std::vector<std::string> studies{};
  StudyArguments study{};
  std::string out{};
  std::vector<std::string> settings{};
  std::vector<std::string> methods{};
  std::vector<std::string> refit{};
  bool retry_failed = false;
  std::string shard{};
  std::string finished_in{};
  std::string target_mcse{};
  Index batch = 50;
  bool dry_run = false;
  bool quiet = false;
  /// As typed, for the report.
  std::string command{};
};

struct SubmitArguments {
  RunArguments run{};
  Index tasks = 20;
  /// Else the count is the one that was last given for the folder.
  bool tasks_given = false;
  int threads = 0;
  std::vector<std::string> sbatch_options{};
};

/// One data set of a study or of a store.
struct ReplicateArguments {
  std::string source{};
  StudyArguments study{};
  Index cell = 1;
  Index replicate = 1;
  std::string method{};
};

struct FitArguments {
  std::string data{};
  DataFileOptions file{};
  std::string method{};
  std::string family{};
  std::vector<std::string> assignments{};
  std::string format = "table";
  Index top = 30;
  std::int64_t seed = 1;
  std::string out{};
  std::string edges{};
  bool allow_external = false;
  std::string command{};
};

struct CheckArguments {
  std::string folder{};
  std::string against{};
  CheckOptions options{};
  std::string junit{};
};

struct MergeArguments {
  std::vector<std::string> folders{};
  std::string out{};
  bool require_complete = false;
};

}  // namespace hdsim
