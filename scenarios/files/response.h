#pragma once

#include <optional>
#include <string>

#include "scenarios/files/data_file.h"

namespace hdsim {

/// Where each observation's response stands.
struct ResponseColumn {
  const RawTable* table = nullptr;
  Index column = 0;
  Indices rows{};
  /// For survival times, the table's column of statuses.
  std::optional<Index> event{};
};

/// Sets the data's response and family, and returns words that state them.
std::string code_response(const ResponseColumn& response, const DataFileOptions& options,
                          Dataset& data);

}  // namespace hdsim
