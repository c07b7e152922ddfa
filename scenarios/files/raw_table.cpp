#include "scenarios/files/raw_table.h"

#include <cmath>
#include <utility>

#include "methods/core/inverse_factor.h"
#include "methods/core/require.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/text_file.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

constexpr Index kMostTextCells = 20'000'000;

// Such as 1,234, which may be about one or about a thousand.
bool could_be_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0';
}

/// Reads numbers, and refuses a file whose decimal mark is mixed or in doubt.
class NumberReader {
 public:
  NumberReader(DecimalMark mark, char separator)
      : mark_(mark), comma_is_certain_(separator == ';'), point_is_certain_(separator != ';') {}

  std::optional<double> read(std::string_view cell, Index row, Index column) {
    if (const std::optional<double> value = parse_number(cell)) {
      if ((point_.row < 0 || !point_is_certain_) && cell.find('.') != std::string_view::npos) {
        if (point_.row < 0) point_ = {row, column, std::string(cell)};
        point_is_certain_ = point_is_certain_ || !could_be_thousands(cell, '.');
      }
      return value;
    }
    const std::optional<double> value =
        mark_ == DecimalMark::point ? std::nullopt : parse_comma_number(cell);
    if (value && comma_.row < 0) comma_ = {row, column, std::string(cell)};
    if (value && !could_be_thousands(cell, ',')) comma_is_certain_ = true;
    return value;
  }

  void finish(const RawTable& table) const {
    const auto place = [&](const Example& example) {
      return fmt::format("{}, column {}: '{}'", table.where(example.row),
                         table.names.empty() ? std::to_string(example.column + 1)
                                             : "'" + table.names[example.column] + "'",
                         example.text);
    };
    if (point_.row >= 0 && mark_ == DecimalMark::comma)
      refuse("{} has a point; remove the thousands separators", place(point_));
    if (mark_ != DecimalMark::detect) return;
    if (point_.row >= 0 && comma_.row < 0 && !point_is_certain_) {
      refuse(
          "{} may hold a decimal point or a thousands separator; pass --decimal point, or remove "
          "the separators",
          place(point_));
    }
    if (comma_.row < 0) return;
    if (point_.row >= 0)
      refuse("{} has a comma, but {} has a point; use one decimal mark and no thousands separators",
             place(comma_), place(point_));
    require(comma_is_certain_,
            "{} may hold a decimal comma or a thousands separator; pass --decimal comma, or remove "
            "the separators",
            place(comma_));
  }

 private:
  struct Example {
    Index row = -1;
    Index column = -1;
    std::string text{};
  };

  DecimalMark mark_;
  bool comma_is_certain_;
  bool point_is_certain_;
  Example point_, comma_;
};

// Spreadsheets leave separators at the ends of lines.
Index filled_width(Layout& layout) {
  if (!layout.header.empty() && !layout.header.back().empty() &&
      std::ssize(layout.header) == layout.width)
    return layout.width;
  CellSplitter splitter(layout.separator);
  Index width = 0;
  for (const Record& row : layout.rows) {
    const auto& cells = splitter.split(row.text);
    for (Index k = width; k < std::min(std::ssize(cells), layout.width); ++k) {
      if (!cells[k].empty()) width = k + 1;
    }
  }
  const Index least_names = std::ssize(layout.header) < layout.width ? width - 1 : width;
  while (std::ssize(layout.header) > std::max<Index>(least_names, 0) &&
         layout.header.back().empty())
    layout.header.pop_back();
  return std::min(std::max(width, std::ssize(layout.header)), layout.width);
}

// Sets the names, and returns whether the first column names the rows.
bool read_header(const Layout& layout, Index width, bool named_rows, RawTable& table) {
  table.names = layout.header;
  if (table.names.empty()) return named_rows;
  if (std::ssize(table.names) == width - 1) return true;
  require(std::ssize(table.names) == width,
          "{}: the header has {} names, but the rows have {} cells", table.source,
          table.names.size(), width);
  const std::string& corner = table.names[0];
  if (!named_rows && !corner.empty() && corner != "Unnamed: 0" && corner != "...1") return false;
  table.names.erase(table.names.begin());
  return true;
}

}  // namespace

std::string RawTable::where(Index row) const {
  if (!lines.empty()) return fmt::format("{}, row {} (line {})", source, row + 1, lines[row]);
  return fmt::format("{}, observation {}{}", source, row + 1,
                     row_names.empty() ? "" : " ('" + row_names[row] + "')");
}

std::string RawTable::cell(Index row, Index column) const {
  if (!std::isnan(values(row, column))) return fmt::format("{}", values(row, column));
  const auto found = texts.find(column);
  return found != texts.end() && found->second.contains(row) ? found->second.at(row) : "";
}

void RawTable::transpose() {
  values = values.transpose().eval();
  names.swap(row_names);
  lines.clear();
  for (auto& [column, cells] : std::exchange(texts, {})) {
    for (auto& [row, text] : cells) texts[row][column] = std::move(text);
  }
}

RawTable parse_table(std::string_view text, const std::string& source, TableFormat format,
                     std::vector<std::string>& notes) {
  Layout layout = find_layout(split_records(text, source), source, notes);
  require(!layout.rows.empty(), "{} has a header but no rows", source);
  RawTable table{.source = source};
  const Index width = filled_width(layout);
  const Index first = read_header(layout, width, format.named_rows, table) ? 1 : 0;
  require(width > first, "{} has no columns of data", source);
  if (std::ssize(layout.header) == width - 1 && first == 1) {
    notes.push_back(fmt::format(
        "the header of {} is one name short, so the first column is taken as row names", source));
  }
  const Index n = std::ssize(layout.rows);
  require(n * width <= kMostEntries, "{} has {} rows of {} cells, past the limit of {} cells",
          source, n, width, kMostEntries);
  // Before allocating: every cell takes at least a separator.
  require(n * (width - 1) <= 2 * std::ssize(text), "{}: the rows differ widely in length", source);
  require_memory(16 * static_cast<double>(n * width) + static_cast<double>(text.size()),
                 "reading " + source);
  table.values.resize(n, width - first);
  CellSplitter splitter(layout.separator);
  NumberReader numbers(format.decimal, layout.separator);
  Index text_cells = 0;
  for (Index row = 0; row < n; ++row) {
    table.lines.push_back(layout.rows[row].line);
    const auto& cells = splitter.split(layout.rows[row].text);
    const bool fits = std::ssize(cells) >= width &&
                      std::all_of(cells.begin() + width, cells.end(),
                                  [](std::string_view cell) { return cell.empty(); });
    if (!fits)
      refuse("{} has {} cells, but the other rows have {}", table.where(row), cells.size(), width);
    if (first == 1) table.row_names.emplace_back(cells[0]);
    for (Index column = 0; column < width - first; ++column) {
      const std::string_view cell = cells[first + column];
      const std::optional<double> value = numbers.read(cell, row, column);
      table.values(row, column) = value.value_or(kMissing);
      if (value || is_missing_cell(cell)) continue;
      require(++text_cells <= kMostTextCells, "{} has more than {} cells of text", source,
              kMostTextCells);
      table.texts[column][row] = cell;
    }
  }
  numbers.finish(table);
  return table;
}

RawTable read_table(const std::string& path, TableFormat format, std::vector<std::string>& notes) {
  return parse_table(read_text_file(path, notes), path == "-" ? "standard input" : path, format,
                     notes);
}

Matrix read_positive_definite_matrix(const std::string& path) {
  std::vector<std::string> notes;
  const RawTable table = read_table(path, {}, notes);
  const Matrix& matrix = table.values;
  require(matrix.rows() == matrix.cols(),
          "{} has {} rows and {} columns; the matrix must be square", path, matrix.rows(),
          matrix.cols());
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = 0; i < matrix.rows(); ++i) {
      if (!std::isfinite(matrix(i, j)))
        refuse("{}, column {}: the entry is not a finite number", table.where(i), j + 1);
      if (std::abs(matrix(i, j) - matrix(j, i)) >
          1e-6 * std::sqrt(std::abs(matrix(i, i) * matrix(j, j)))) {
        refuse("{}, column {}: the matrix is not symmetric ({} against {})", table.where(i), j + 1,
               matrix(i, j), matrix(j, i));
      }
    }
  }
  Matrix symmetric = (matrix + matrix.transpose()) / 2;
  const Index rank = InverseFactor::of(symmetric).size();
  require(rank == matrix.rows(),
          "{} is not positive definite: its first {} rows and columns are not", path, rank + 1);
  return symmetric;
}

}  // namespace hdsim
