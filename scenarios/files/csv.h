#pragma once

// Writing CSV.

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// Quoted where needed.
std::string csv_quoted(std::string_view text);

/// The same, and text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_text(std::string_view text);

/// The shortest digits that read back exactly, or NA.
std::string csv_number(double value);

/// One line of cells that are text.
std::string csv_line(const std::vector<std::string>& cells);

/// The names of what write_data_rows writes: any y, any status, and the predictors.
std::vector<std::string> data_header(const Dataset& data);

/// The response, if there is one, and then the predictors. Without the header.
void write_data_rows(const Dataset& data, std::ostream& out);

}  // namespace hdsim
