#pragma once

// Making text and tables fit a width, which is counted in characters.

#include <string>
#include <vector>

#include "reports/formats/document.h"

namespace hdsim {

std::size_t character_count(std::string_view text);

/// At most `count` characters, the last of which is an ellipsis if any were cut.
std::string clipped(std::string_view text, std::size_t count);

/// Lines broken at spaces. A word that is too long for one is cut into several.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);

/// What each column needs, if its heading may wrap.
std::vector<std::size_t> column_widths(const Table& table);

/// Deals the columns of numbers evenly among as few tables as fit. Each has all the label columns,
/// which together take `label_width`, and only the rows in which it has something to show.
std::vector<Table> split_columns(const Table& table, std::size_t label_width, std::size_t width);

/// Whether a label, and all those to its left, are as in the row above.
bool repeats_above(const Table& table, std::size_t row, std::size_t column);

}  // namespace hdsim
