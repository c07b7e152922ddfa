#pragma once

// The ways of reading a data file, given as the keys of a table.

#include <filesystem>
#include <string>

#include "scenarios/files/data_file_options.h"
#include "support/values/options.h"

namespace hdsim {

/// No path stays none, and "-" stays standard input.
std::string resolved_path(const std::filesystem::path& folder, const std::string& path);

/// Relative paths start at `folder`.
void read_file_options(Options& data, const std::filesystem::path& folder,
                       DataFileOptions& options);

}  // namespace hdsim
