#pragma once

#include <map>
#include <string>
#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

enum class DecimalMark { detect, point, comma };

/// A file's cells, before any column has been given a role.
struct RawTable {
  std::string source{};
  std::vector<std::string> names{};      ///< Empty if the file has no header.
  std::vector<std::string> row_names{};  ///< Empty if it has none.
  Matrix values{};                       ///< NaN where a cell is missing or is text.
  std::map<Index, std::map<Index, std::string>> texts{};  ///< By column, then row.
  Indices lines{};                                        ///< Of each row; empty once transposed.

  /// "FILE, row 3 (line 4)".
  [[nodiscard]] std::string where(Index row) const;
  /// The cell as text; empty if it is missing.
  [[nodiscard]] std::string cell(Index row, Index column) const;
  void transpose();
};

struct TableFormat {
  DecimalMark decimal = DecimalMark::detect;
  /// Otherwise the first column names the rows only where the header marks it so, as R does.
  bool named_rows = false;
};

RawTable parse_table(std::string_view text, const std::string& source, TableFormat format,
                     std::vector<std::string>& notes);

RawTable read_table(const std::string& path, TableFormat format, std::vector<std::string>& notes);

/// A symmetric positive definite matrix, with or without names.
Matrix read_positive_definite_matrix(const std::string& path);

}  // namespace hdsim
