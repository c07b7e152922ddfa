#pragma once

#include <string>
#include <vector>

#include "scenarios/files/data_file_options.h"
#include "scenarios/files/raw_table.h"

namespace hdsim {

DataFile read_data_file(const std::string& path, const DataFileOptions& options);

/// The same, from a table already in memory.
DataFile interpret_table(RawTable table, DataFileOptions options,
                         std::vector<std::string> notes = {});

}  // namespace hdsim
