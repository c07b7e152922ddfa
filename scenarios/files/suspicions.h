#pragma once

// Warnings about data that can be fitted, but are probably not what their owner means.

#include <functional>
#include <string>
#include <vector>

#include "scenarios/files/data_file.h"

namespace hdsim {

/// Where the rows and the response of a data set came from, in words.
struct DataOrigin {
  std::string source;
  std::function<std::string(Index row)> row;
  std::function<std::string(Index row)> response_row{};
  std::string response_name{};
};

/// Looks at the data before they are scaled, and adds at most one warning of each kind.
void warn_of_suspicious_data(const Dataset& data, const DataOrigin& origin,
                             const DataFileOptions& options, std::vector<std::string>& notes);

/// Whether these numbers look like a correlation, covariance or distance matrix.
bool is_symmetric_table(const Matrix& values);

std::string symmetric_table_warning(const std::string& source);

}  // namespace hdsim
