#pragma once

// Pairs the rows of a table of predictors with those of a response's own file.

#include "scenarios/files/columns.h"
#include "scenarios/files/response.h"

namespace hdsim {

/// The row of an observation that the response's file lacks.
inline constexpr Index kUnmatched = -1;

/// For each row of a table with row names, the row of `other` that has that identifier.
Indices match_rows(const RawTable& named, const RawTable& other, const DataFileOptions& options);

/// Reads the response's file into `storage`, and matches rows by the identifiers that the files
/// share. A column of `predictors` that supplies them becomes unused.
ResponseColumn match_response(const RawTable& predictors, const DataFileOptions& options,
                              std::vector<Role>& roles, RawTable& storage,
                              std::vector<std::string>& notes);

}  // namespace hdsim
