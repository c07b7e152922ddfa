#pragma once

// The columns of a file that methods name as the rows' strata, clusters or weights.

#include <string>
#include <vector>

#include "scenarios/files/columns.h"
#include "scenarios/files/data_file_options.h"
#include "scenarios/files/raw_table.h"

namespace hdsim {

/// Turns each column of labels that holds text into one column of codes. Returns their names.
std::vector<std::string> code_label_columns(RawTable& table, const DataFileOptions& options,
                                            std::vector<Role>& roles,
                                            std::vector<std::string>& notes);

/// Throws InputError, naming the line, for a weight that is text or is negative.
void refuse_bad_weights(const RawTable& table, const DataFileOptions& options,
                        const std::vector<Role>& roles);

}  // namespace hdsim
