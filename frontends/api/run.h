#pragma once

// Studies: running them, and looking at one replicate.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "frontends/api/fit.h"
#include "frontends/api/summarise.h"

namespace hdsim {

/// A study, and what is to be changed in it.
struct StudyRequest {
  /// A file's path, or the name of a bundled study.
  std::string source{};
  /// The study itself, in place of a source.
  std::optional<Value> document{};
  /// Where that document's relative paths start, if not at the working folder.
  std::filesystem::path folder{};
  /// The studies that it extended, if it has been merged with them already.
  std::vector<std::string> bases{};
  Overrides overrides{};
  std::optional<Index> replicates{};
  std::optional<std::int64_t> seed{};
  /// The file of a study of real data.
  std::string data{};
  bool allow_external = false;
};

struct RunRequest {
  StudyRequest study{};
  /// Empty means results/NAME.
  std::string out{};
  /// Run only these settings, and the methods with these labels. Empty means all.
  std::vector<std::string> settings{};
  std::vector<std::string> methods{};
  /// The labels of methods whose stored results are discarded, and fitted again.
  std::vector<std::string> refit{};
  bool retry_failed = false;
  /// "I/N" runs one of N equal parts, without the fits that the folder `finished_in` holds.
  std::string shard{};
  std::string finished_in{};
  /// "MEASURE[:TERM]=VALUE" runs each cell in batches, until it is that precise.
  std::string target_mcse{};
  Index batch = 50;
  /// Estimates time and memory, and writes nothing.
  bool dry_run = false;
  /// Leaves out the notes that say only that all is well.
  bool quiet = false;
  /// The report shows this as the way to remake it.
  std::string command{};
};

struct RunResult {
  std::string name{};
  /// Holds the store and the reports. Empty after a dry run.
  std::filesystem::path folder{};
  /// The main tables, for a terminal.
  std::string text{};
  /// A line for each method whose every fit failed.
  std::vector<std::string> failures{};
  SummaryTable summary{};
};

/// Runs what the folder's store lacks, and writes the reports. If it is cancelled, all finished
/// fits are saved first. `began` hears the study's name once it has been validated.
RunResult run(const Session& session, const RunRequest& request,
              const std::function<void(const std::string&)>& began = {});

struct StudyWatcher {
  std::function<void(const std::string& name)> began{};
  std::function<void(const RunResult&)> ended{};
};

/// Runs bundled studies, or the groups "tables", "power-curves" and "all", each into a subfolder if
/// there are several. All are validated before any runs. Returns the totals of their verdicts, or
/// nothing for one study or a dry run.
std::string reproduce(const Session& session, const std::vector<std::string>& names,
                      const RunRequest& request, const StudyWatcher& watcher = {});

/// Exactly the data of one replicate, with their truth. Cells and replicates count from 1.
Sample generate(const Session& session, const StudyRequest& study, Index cell, Index replicate);

/// Fits one replicate of a stored run again. Throws FitError with its failure, if it fails.
Fit replay(const Session& session, const std::filesystem::path& folder, Index cell, Index replicate,
           const std::string& label, bool allow_external = false);

/// What one of a session's Workers does. Returns bytes for Workers::collect to hand on.
std::string fill_orders(const Session& session, const std::string& study,
                        const std::vector<std::string>& orders, bool allow_external = false,
                        const std::function<void(const std::string&)>& began = {});

}  // namespace hdsim
