#pragma once

// Works out how a table was written, from its first records.

#include <optional>
#include <string>
#include <vector>

#include "scenarios/files/delimited.h"

namespace hdsim {

struct Layout {
  char separator = ',';
  Index width = 0;  ///< Cells in a data row.
  /// Empty if the file starts with numbers.
  std::vector<std::string> header{};
  std::vector<Record> rows{};
  /// Set if a line above the header could have been the header: words for a message.
  std::string other_header{};
};

/// What is known before the records are looked at.
struct LayoutHints {
  std::string_view separators = ",;\t| ";
  /// Whether the first line names the columns.
  std::optional<bool> header{};
  bool may_have_title = true;
  /// A matrix, whose shape tells whether a first line of numbers is a header.
  bool square = false;
};

/// Passes over comments and titles, and says so in `notes`.
Layout find_layout(std::vector<Record> records, const std::string& source, LayoutHints hints,
                   std::vector<std::string>& notes);

/// A number written with a decimal comma.
std::optional<double> parse_comma_number(std::string_view text);

bool is_missing_cell(std::string_view text);

}  // namespace hdsim
