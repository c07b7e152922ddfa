#pragma once

// How much of a study has run, and what went wrong in it.

#include <filesystem>
#include <string>
#include <vector>

#include "engine/measures/summary.h"
#include "reports/document.h"

namespace hdsim {

/// The true counts of fits, finished and failed.
std::string describe_progress(const Summary& summary);

/// Failures with the commands that replay them, and flags with their meaning. Empty if none.
std::vector<Block> failure_blocks(const Summary& summary, const std::filesystem::path& folder);

}  // namespace hdsim
