#include "support/system/output_file.h"

#include <cerrno>
#include <fstream>

#include <fmt/format.h>
#include <unistd.h>

namespace hdsim {

void write_file(const std::filesystem::path& path, std::string_view content) {
  write_file(path, [&](std::ostream& out) { out << content; });
}

void write_file(const std::filesystem::path& path,
                const std::function<void(std::ostream&)>& write) {
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
  // A device such as /dev/stdout must be written to, not replaced.
  const std::filesystem::file_status status = std::filesystem::symlink_status(path);
  const bool in_place =
      std::filesystem::exists(status) && !std::filesystem::is_regular_file(status);
  const std::filesystem::path draft =
      in_place ? path.string() : fmt::format("{}.{}.part", path.string(), getpid());
  std::ofstream file(draft, std::ios::binary);
  write(file);
  file.close();
  const int cause = errno;
  if (!file) {
    std::error_code ignored;
    if (!in_place) std::filesystem::remove(draft, ignored);
    throw std::runtime_error(
        fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(cause)));
  }
  if (!in_place) std::filesystem::rename(draft, path);
}

std::vector<std::filesystem::path> files_that_begin(const std::filesystem::path& folder,
                                                    std::string_view first_line) {
  std::vector<std::filesystem::path> files;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (!entry.is_regular_file()) continue;
    std::string start(first_line.size(), '\0');
    std::ifstream(entry.path()).read(start.data(), std::ssize(start));
    if (start == first_line) files.push_back(entry.path());
  }
  return files;
}

}  // namespace hdsim
