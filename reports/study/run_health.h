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

/// Failures with the commands that replay them, and flags with their meaning. Empty if none.
std::vector<Block> failure_blocks(const Summary& summary, const ReportCommands& commands);

}  // namespace hdsim
