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
};

/// Passes over comments and titles, and says so in `notes`.
Layout find_layout(std::vector<Record> records, const std::string& source,
                   std::vector<std::string>& notes);

/// A number written with a decimal comma.
std::optional<double> parse_comma_number(std::string_view text);

bool is_missing_cell(std::string_view text);

}  // namespace hdsim
