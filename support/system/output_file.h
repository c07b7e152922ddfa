#pragma once

#include <filesystem>
#include <string_view>

namespace hdsim {

/// Writes beside the file and then renames, so a full disk or a kill never leaves half of it.
/// Creates the folder if need be.
void write_file(const std::filesystem::path& path, std::string_view content);

}  // namespace hdsim
