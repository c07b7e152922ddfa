#include "scenarios/files/complete_cases.h"

#include <cmath>

#include "scenarios/files/method_columns.h"
#include "scenarios/files/pairing.h"
#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

bool is_gap(const RawTable& table, Index row, Index column) {
  const double value = table.values(row, column);
  if (std::isfinite(value)) return false;
  if (std::isinf(value))
    refuse("{}, column '{}': the value is infinite", table.where(row), table.names[column]);
  return table.cell(row, column).empty();
}

[[noreturn]] void refuse_gap(const RawTable& table, Index row, Index column,
                             std::string_view other_remedy) {
  refuse("{}, column '{}': the cell is missing; ‹drop_missing› leaves such rows out{}{}",
         table.where(row), table.names[column], other_remedy,
         table.texts.contains(column)
             ? ". If a word such as NA is a level here, pass ‹missing› '' or the true codes"
             : "");
}

Indices rows_with_response(const RawTable& table, const ResponseColumn& response,
                           const DataFileOptions& options) {
  Indices rows = first_indices(table.values.rows());
  if (response.table == nullptr) return rows;
  std::erase_if(rows, [&](Index row) {
    const Index own = response.rows[row];
    if (own == kUnmatched) return true;
    for (const Index column : {response.column, response.event.value_or(response.column)}) {
      if (!is_gap(*response.table, own, column)) continue;
      if (!options.drop_missing) refuse_gap(*response.table, own, column, "");
      return true;
    }
    return false;
  });
  return rows;
}

}  // namespace

void refuse_text(const RawTable& table, const std::vector<Role>& roles) {
  for (const auto& [column, cells] : table.texts) {
    if (roles[column] != Role::predictor) continue;
    const auto& [row, text] = *cells.begin();
    const std::string& name = table.names[column];
    const bool stray = 2 * std::ssize(cells) < table.values.rows();
    if (stray && table.values.cols() > 1 && table.values.row(row).array().isNaN().all()) {
      if (table.lines.empty() && !table.row_names.empty()) {
        refuse(
            "{}: the file's column '{}' holds text, such as '{}', and is no sample; pass ‹drop› {}",
            table.source, table.row_names[row], shortened(text, 40),
            shell_word(table.row_names[row]));
      }
      refuse(
          "{} holds no numbers ('{}' under '{}'), so it looks like a row of units or a second "
          "header; delete it, or start its line with '# '",
          table.where(row), shortened(text, 40), name);
    }
    refuse(
        "{}, column '{}': '{}' is not a number. Correct it, {}or for a column of text pass ‹drop› "
        "{} or ‹categorical› {}",
        table.where(row), name, shortened(text, 40),
        stray ? fmt::format("pass ‹missing› {} if it stands for a missing value, ",
                            shell_word(shortened(text, 40)))
              : "",
        shell_word(name), shell_word(name));
  }
}

Indices complete_rows(const RawTable& table, const ResponseColumn& response,
                      const DataFileOptions& options, std::vector<Role>& roles,
                      std::vector<std::string>& notes) {
  Indices rows = rows_with_response(table, response, options);
  const std::vector<bool> named = find_method_columns(options.methods, table.names).named;
  std::vector<bool> dropped(table.values.rows());
  Indices left_out;
  std::pair<Index, Index> worst{0, 0};  // The most gaps in a column that could go, and that column.
  for (Index column = 0; column < std::ssize(roles); ++column) {
    if (roles[column] != Role::predictor && roles[column] != Role::categorical) continue;
    if (table.values.col(column).allFinite()) continue;
    Indices gaps = rows;
    std::erase_if(gaps, [&](Index row) { return !is_gap(table, row, column); });
    if (gaps.empty()) continue;
    if (options.drop_missing_columns && !named[column]) {
      roles[column] = Role::unused;
      left_out.push_back(column);
      continue;
    }
    require(gaps.size() < rows.size(),
            "{}: column '{}' is empty; leave it out with ‹drop› {}, or all columns with a missing "
            "cell with ‹drop_missing_columns›",
            table.source, table.names[column], shell_word(table.names[column]));
    if (!options.drop_missing) {
      refuse_gap(table, gaps[0], column,
                 named[column] ? " (the column stays, since a method's options name it)"
                               : ", and ‹drop_missing_columns› such columns");
    }
    for (const Index row : gaps) dropped[row] = true;
    if (!named[column]) worst = std::max(worst, {std::ssize(gaps), column});
  }
  if (!left_out.empty()) {
    notes.push_back(Note::omission(fmt::format("{} columns with missing cells, such as '{}'",
                                               left_out.size(), table.names[left_out[0]]))
                        .line());
  }
  if (worst.first >= 3 && 5 * worst.first >= std::ssize(rows)) {
    notes.push_back(
        Note::warning(
            fmt::format(
                "{}, column '{}' alone costs {} of {} rows; to keep them, pass ‹drop› {} or "
                "‹drop_missing_columns›{}",
                table.source, table.names[worst.second], worst.first, rows.size(),
                shell_word(table.names[worst.second]),
                table.texts.contains(worst.second)
                    ? ", or ‹missing› '' if a word such as NA is a level"
                    : ""))
            .line());
  }
  std::erase_if(rows, [&](Index row) { return dropped[row]; });
  require(rows.size() >= 3, "{} has {} complete rows; at least 3 are needed{}", table.source,
          rows.size(),
          worst.first > 0 ? ". ‹drop_missing_columns› leaves out columns in place of rows" : "");
  const Index incomplete = table.values.rows() - std::ssize(rows) -
                           std::count(response.rows.begin(), response.rows.end(), kUnmatched);
  if (incomplete > 0)
    notes.push_back(Note::omission(fmt::format("{} rows with missing cells", incomplete)).line());
  return rows;
}

}  // namespace hdsim
