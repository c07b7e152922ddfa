#pragma once

#include <string>

#include "scenarios/files/data_file.h"

namespace hdsim {

/// Where each observation's response stands.
struct ResponseColumn {
  const RawTable* table = nullptr;
  Index column = 0;
  Indices rows{};
};

/// Sets the data's response and family, and returns words that state them.
std::string code_response(const ResponseColumn& response, const DataFileOptions& options,
                          Dataset& data);

}  // namespace hdsim
