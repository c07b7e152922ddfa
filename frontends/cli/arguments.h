#pragma once

// What the command line says, free of the parser, which is slow to compile.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "frontends/api/solve.h"
#include "frontends/api/stores.h"

namespace hdsim {

/// A request whose overrides are still as they were typed.
struct StudyArguments : StudyRequest {
  std::vector<std::string> assignments{};
};

struct RunArguments {
  std::vector<std::string> studies{};
  StudyArguments study{};
  /// But for its study.
  RunRequest request{};
};

struct SubmitArguments {
  RunArguments run{};
  Index tasks = 20;
  /// If this is false, the count of tasks is the one that was last given for the folder.
  bool tasks_given = false;
  int threads = 0;
  std::vector<std::string> sbatch_options{};
};

struct SolveArguments {
  std::string between{};
  /// But for its run and its range.
  SolveRequest request{};
};

/// One data set of a study or of a store.
struct ReplicateArguments {
  StudyArguments study{};
  Index cell = 1;
  Index replicate = 1;
  std::string method{};
};

/// A data file, and how to read it.
struct FileArguments {
  [[nodiscard]] DataFileOptions reading() const;

  std::string data{};
  DataFileOptions file{};
  std::string family{};
};

struct FitArguments : FileArguments {
  std::string method{};
  std::vector<std::string> assignments{};
  std::string format = "table";
  Index top = 30;
  std::int64_t seed = 1;
  std::string out{};
  std::string edges{};
  bool allow_external = false;
  std::string command{};
  /// The words that were typed after the program's name.
  std::vector<std::string> words{};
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
