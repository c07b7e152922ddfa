#pragma once

// How much of a study has run, and what went wrong in it.

#include <functional>
#include <string>
#include <vector>

#include "engine/measures/summary.h"
#include "reports/formats/document.h"

namespace hdsim {

/// The commands that a report shows. They belong to a front end, which therefore words them.
struct ReportCommands {
  std::function<std::string(const std::string& study_file)> run{};
  /// Cells count from 1.
  std::function<std::string(Index cell, Index replicate, const std::string& label)> replay{};
};

/// The true counts of fits, finished and failed.
std::string describe_progress(const Summary& summary);

/// A sentence each on the methods that failed, warned, tested nothing or flagged terms.
std::vector<std::string> trouble_findings(const Summary& summary);

/// At most this many kinds of failure, each with the command that replays it.
std::vector<Block> failure_blocks(const Summary& summary, const ReportCommands& commands,
                                  std::size_t most);

/// The same for warnings.
std::vector<Block> warning_blocks(const Summary& summary, const ReportCommands& commands,
                                  std::size_t most);

/// The flags that occurred, with their meaning.
std::vector<std::string> flag_notes(const Summary& summary);

}  // namespace hdsim
