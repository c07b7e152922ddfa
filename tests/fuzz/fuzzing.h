#pragma once

// What the fuzz targets share.

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "support/base/errors.h"
#include "support/system/temporary_folder.h"
#include "support/values/value.h"

namespace hdsim::fuzzing {

inline void expect(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "This does not hold: %s\n", property);
  std::abort();
}

/// A refusal is a right answer. Any other exception is a finding.
template <typename Work>
void unless_refused(const Work& work) {
  try {
    work();
  } catch (const InputError&) {
    return;
  }
}

/// One input holds `count` texts, with a line of two percent signs after all but the last.
inline std::vector<std::string> parts_of(std::string_view input, std::size_t count) {
  constexpr std::string_view kBreak = "%%\n";
  std::vector<std::string> parts(count);
  for (std::string& part : parts) {
    part = input.substr(0, input.find(kBreak));
    input.remove_prefix(std::min(part.size() + kBreak.size(), input.size()));
  }
  return parts;
}

inline const std::filesystem::path& own_folder() {
  static const TemporaryFolder folder;
  return folder.path();
}

inline std::string write_own_file(const char* name, std::string_view bytes) {
  const std::filesystem::path path = own_folder() / name;
  // Some file systems write to the disk at once when a file is overwritten.
  std::filesystem::remove(path);
  std::ofstream(path, std::ios::binary) << bytes;
  return path.string();
}

/// Whether a text in it, taken as a path, could name standard input or a file outside the folder.
inline bool may_leave_folder(const Value& value) {
  return value.text == "-" || value.text.starts_with('/') ||
         value.text.find("..") != std::string::npos ||
         std::any_of(value.items.begin(), value.items.end(), may_leave_folder);
}

}  // namespace hdsim::fuzzing
