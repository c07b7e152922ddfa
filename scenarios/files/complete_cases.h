#pragma once

// Refuses the cells that cannot be fitted, or leaves out their rows or columns when asked.

#include "scenarios/files/columns.h"
#include "scenarios/files/response.h"

namespace hdsim {

/// Throws InputError, with the likely cause, if a predictor holds text.
void refuse_text(const RawTable& table, const std::vector<Role>& roles);

/// The rows to fit. Columns that are left out become unused. `response` has no table if there is
/// no response.
Indices complete_rows(const RawTable& table, const ResponseColumn& response,
                      const DataFileOptions& options, std::vector<Role>& roles,
                      std::vector<std::string>& notes);

}  // namespace hdsim
