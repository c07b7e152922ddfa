#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string_view>
#include <vector>

namespace hdsim {

/// Writes beside the file and then renames, so a full disk or a kill never leaves half of it.
/// Creates the folder if need be.
void write_file(const std::filesystem::path& path, std::string_view content);
/// The same for content that is too large to hold.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// The files of a folder that have this first line; none if there is no such folder.
std::vector<std::filesystem::path> files_that_begin(const std::filesystem::path& folder,
                                                    std::string_view first_line);

}  // namespace hdsim
