#include "support/system/output_file.h"

#include <cerrno>
#include <fstream>

#include <fmt/core.h>
#include <unistd.h>

namespace hdsim {

void write_file(const std::filesystem::path& path, std::string_view content) {
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
  // A device such as /dev/stdout must be written to, not replaced.
  const std::filesystem::file_status status = std::filesystem::symlink_status(path);
  const bool in_place =
      std::filesystem::exists(status) && !std::filesystem::is_regular_file(status);
  const std::filesystem::path draft =
      in_place ? path.string() : fmt::format("{}.{}.part", path.string(), getpid());
  std::ofstream file(draft, std::ios::binary);
  file << content;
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

}  // namespace hdsim
