#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "methods/core/dataset.h"
#include "scenarios/files/data_file_options.h"

namespace hdsim {

/// A file's cells, before any column has been given a role.
struct RawTable {
  std::string source{};
  std::vector<std::string> names{};      ///< Empty if the file has no header.
  std::vector<std::string> row_names{};  ///< Empty if it has none.
  Matrix values{};                       ///< NaN where a cell is missing or is text.
  std::map<Index, std::map<Index, std::string>> texts{};  ///< By column, then row.
  Indices lines{};                                        ///< Of each row; empty once transposed.
  /// The header of the column that names the rows.
  std::string corner{};
  /// The file's format has a row for each variable.
  bool variables_in_rows = false;
  /// Words to add when a column is not found, if the header was in doubt.
  std::string header_doubt{};

  /// "FILE, row 3 (line 4)".
  [[nodiscard]] std::string where(Index row) const;
  /// The cell as text; empty if it is missing.
  [[nodiscard]] std::string cell(Index row, Index column) const;
  void transpose();
  void remove_column(Index column);
};

struct TableFormat {
  DecimalMark decimal = DecimalMark::detect;
  /// Otherwise the first column names the rows only where the header marks it so, as R does.
  bool named_rows = false;
  /// Whether the first line names the columns. Unset means that it is judged.
  std::optional<bool> header{};
  /// If there are any, only these words and empty cells are missing.
  std::vector<std::string> missing{};
  /// Columns that the user speaks of. If one names a GEO table's rows, the table is not turned.
  std::vector<std::string> known_columns{};
  /// A matrix, whose shape tells whether it has names.
  bool square = false;
  /// The sheet to read if the file is a workbook. Empty means the first.
  std::string sheet{};
};

RawTable parse_table(std::string_view text, const std::string& source, const TableFormat& format,
                     std::vector<std::string>& notes);

RawTable read_table(const std::string& path, const TableFormat& format,
                    std::vector<std::string>& notes);

/// A symmetric positive definite matrix, with or without names.
Matrix read_positive_definite_matrix(const std::string& path);

}  // namespace hdsim
