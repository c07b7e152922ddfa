#pragma once

#include <functional>
#include <string>
#include <vector>

#include "scenarios/files/data_file_options.h"
#include "scenarios/files/raw_table.h"

namespace hdsim {

DataFile read_data_file(const std::string& path, const DataFileOptions& options);

/// Predictors that are in another file than the table of their samples.
struct OtherPredictors {
  std::string source{};
  /// Adds them to the table's own, of which there may be none, for these rows of the table.
  std::function<void(const Indices& rows, DataFile&)> add{};
};

/// The same, from a table already in memory.
DataFile interpret_table(RawTable table, DataFileOptions options,
                         std::vector<std::string> notes = {}, const OtherPredictors& others = {});

}  // namespace hdsim
