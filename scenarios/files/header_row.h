#pragma once

// Judges whether a line names the columns, and which columns it names.

#include <string>
#include <vector>

#include "scenarios/files/layout.h"

namespace hdsim {

/// Whether the first of the layout's rows is a header. Says in `notes` where that is unclear.
bool starts_with_header(const Layout& layout, const std::string& source,
                        std::vector<std::string>& notes);

/// Whether `lower`, a line without numbers, gives the units of the columns that `upper` names.
bool is_row_of_units(const std::vector<std::string>& upper,
                     const std::vector<std::string_view>& lower);

/// R's write.table gives the row names no header cell, and a spreadsheet that saves such a file
/// pads the header at the wrong end. Removes the padding, or refuses the file if that is a guess.
void realign_header(Layout& layout, Index width, bool named_rows, const std::string& source,
                    std::vector<std::string>& notes);

/// Such as "id", "sample_id" or "patient".
bool is_identifier_name(std::string_view name);

/// Whether the text holds digits and nothing else.
bool is_digits(std::string_view text);

}  // namespace hdsim
