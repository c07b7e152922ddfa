#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hdsim {

/// Something that a person should hear. Code decides what to do with it by its kind alone.
struct Note {
  enum class Kind {
    remark,
    warning,
    finding,   ///< A sentence of a fit's finding.
    omission,  ///< The text names what was left out of the data.
  };

  Kind kind = Kind::remark;
  std::string text{};

  static Note remark(std::string text) { return {Kind::remark, std::move(text)}; }
  static Note warning(std::string text) { return {Kind::warning, std::move(text)}; }
  static Note omission(std::string text) { return {Kind::omission, std::move(text)}; }

  /// The note as one line that begins with its kind, as terminals and stores have it.
  [[nodiscard]] std::string line() const;
  static Note from_line(std::string_view line);
};

std::vector<Note> notes_from_lines(const std::vector<std::string>& lines);

}  // namespace hdsim
