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

/// Reads the response's own file into `storage`, and matches its rows to the predictors' by name.
ResponseColumn match_response(const RawTable& predictors, const DataFileOptions& options,
                              RawTable& storage, std::vector<std::string>& notes);

/// Sets the data's response and family, and returns words that state them.
std::string code_response(const ResponseColumn& response, const DataFileOptions& options,
                          Dataset& data);

}  // namespace hdsim
