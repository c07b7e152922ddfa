#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenarios/files/raw_table.h"

namespace hdsim {

struct DataFileOptions {
  enum class Response { required, ignored };

  /// The first of these names that is a column, in any letter case.
  std::vector<std::string> response{"y"};
  /// Graphs and design matrices ignore it: the column is left out if it is there.
  Response response_use = Response::required;
  /// A file that holds the response, matched by row name.
  std::string response_file{};
  /// Unset means binomial for a two-valued response, and otherwise Gaussian.
  std::optional<Family> family{};
  /// The level of a two-valued response that is coded 1. Unset means the later one.
  std::optional<std::string> positive{};
  /// A column that names the rows.
  std::string row_names{};
  std::vector<std::string> drop{};
  std::vector<std::string> categorical{};
  bool transpose = false;
  bool drop_missing = false;
  DecimalMark decimal = DecimalMark::detect;
  /// Keep only this many columns, those of largest variance.
  std::optional<Index> most_variable{};
  /// Give every column mean 0 and sample standard deviation 1.
  bool scale = false;
};

struct DataFile {
  Dataset data{};
  /// What was read, first; then anything that was changed or passed over.
  std::vector<std::string> notes{};
};

DataFile read_data_file(const std::string& path, const DataFileOptions& options);

/// The same, from a table already in memory.
DataFile interpret_table(RawTable table, const DataFileOptions& options,
                         std::vector<std::string> notes = {});

}  // namespace hdsim
