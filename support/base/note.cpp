#include "support/base/note.h"

#include <array>

namespace hdsim {
namespace {

// These follow the order of Note::Kind. Stores hold them, so they must never change.
constexpr auto kOpenings =
    std::to_array<std::string_view>({"", "warning: ", "finding: ", "left out "});

}  // namespace

std::string Note::line() const {
  return std::string(kOpenings.at(static_cast<std::size_t>(kind))) + text;
}

Note Note::from_line(std::string_view line) {
  std::size_t code = kOpenings.size() - 1;
  while (!line.starts_with(kOpenings.at(code))) --code;
  return {static_cast<Kind>(code), std::string(line.substr(kOpenings.at(code).size()))};
}

std::vector<Note> notes_from_lines(const std::vector<std::string>& lines) {
  std::vector<Note> notes;
  for (const std::string& line : lines) notes.push_back(Note::from_line(line));
  return notes;
}

}  // namespace hdsim
