#pragma once

// Which files a shell command names. It is read, never run, so variables are not expanded.

#include <filesystem>
#include <string_view>
#include <vector>

namespace hdsim {

struct CommandFiles {
  /// Scripts, programs and settings that exist. Interpreters and outputs are left out.
  std::vector<std::filesystem::path> inputs{};
  /// Words that look like scripts, but are no file.
  std::vector<std::filesystem::path> missing_scripts{};
};

/// Relative names start at `folder`, or wherever the command's `cd` leads.
CommandFiles files_of_command(std::string_view command, const std::filesystem::path& folder);

}  // namespace hdsim
