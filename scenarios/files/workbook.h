#pragma once

// A sheet of an .xlsx workbook becomes CSV, so that it gets all the checks that text does.

#include <string>
#include <string_view>
#include <vector>

namespace hdsim {

bool is_workbook(const std::string& path);

/// Each row of the sheet is the line of that number. An empty name means the first sheet that is
/// not hidden.
std::string sheet_as_csv(std::string_view workbook, const std::string& sheet,
                         const std::string& source, std::vector<std::string>& notes);

/// The text of a file, or of a sheet if it is a workbook.
std::string read_table_text(const std::string& path, const std::string& sheet,
                            std::vector<std::string>& notes);

}  // namespace hdsim
