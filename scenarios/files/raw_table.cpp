#include "scenarios/files/raw_table.h"

#include <cmath>
#include <utility>

#include "methods/core/dense_algebra.h"
#include "scenarios/files/gene_tables.h"
#include "scenarios/files/header_row.h"
#include "scenarios/files/layout.h"
#include "scenarios/files/plain_rows.h"
#include "scenarios/files/workbook.h"
#include "support/base/huge_pages.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/system/limits.h"
#include "support/values/text.h"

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

  /// Whether another number with a point would tell nothing new about the decimal mark.
  [[nodiscard]] bool knows_point() const { return point_.row >= 0 && point_is_certain_; }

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
          "{} may hold a decimal point or a thousands separator; pass ‹decimal› point, or remove "
          "the separators",
          place(point_));
    }
    if (comma_.row < 0) return;
    if (point_.row >= 0)
      refuse("{} has a comma, but {} has a point; use one decimal mark and no thousands separators",
             place(comma_), place(point_));
    require(comma_is_certain_,
            "{} may hold a decimal comma or a thousands separator; pass ‹decimal› comma, or remove "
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
  table.corner = corner;
  table.names.erase(table.names.begin());
  return true;
}

// Sets the names, and returns how many leading columns are not data.
Index read_labels(Layout& layout, Index width, const FramedTable& framed, const TableFormat& format,
                  RawTable& table, std::vector<std::string>& notes) {
  const std::string& source = table.source;
  const bool named_matrix = format.square && width == std::ssize(layout.rows) + 1;
  const bool named_rows =
      format.named_rows || table.variables_in_rows || (named_matrix && !layout.header.empty());
  if (framed.label_columns <= 1) realign_header(layout, width, named_matrix, source, notes);
  if (!read_header(layout, width, named_rows, table)) return 0;
  if (std::ssize(layout.header) == width - 1) {
    require(framed.label_columns <= 1, "{}: the header has {} names, but the rows have {} cells",
            source, width - 1, width);
    notes.push_back(fmt::format(
        "the header of {} is one name short, so the first column is taken as row names", source));
  }
  if (framed.label_columns <= 1) return 1;
  require(width > framed.label_columns, "{} has no columns of data", source);
  table.names.erase(table.names.begin(), table.names.begin() + framed.label_columns - 1);
  return framed.label_columns;
}

void read_cells(const Layout& layout, Index first, Index name_column, const TableFormat& format,
                RawTable& table) {
  const Index width = first + table.values.cols();
  CellSplitter splitter(layout.separator);
  NumberReader numbers(format.decimal, layout.separator);
  Index text_cells = 0;
  const std::vector<std::optional<PlainRow>> plain = read_plain_rows(layout, first, table.values);
  for (Index row = 0; row < table.values.rows(); ++row) {
    table.lines.push_back(layout.rows[row].line);
    if (plain[row] && (!plain[row]->has_point || numbers.knows_point())) {
      if (first > 0) table.row_names.emplace_back(splitter.split(plain[row]->labels)[name_column]);
      continue;
    }
    const auto& cells = splitter.split(layout.rows[row].text);
    const bool fits = std::ssize(cells) >= width &&
                      std::all_of(cells.begin() + width, cells.end(),
                                  [](std::string_view cell) { return cell.empty(); });
    if (!fits)
      refuse("{} has {} cells, but the other rows have {}", table.where(row), cells.size(), width);
    if (first > 0) table.row_names.emplace_back(cells[name_column]);
    for (Index column = 0; column < width - first; ++column) {
      const std::string_view cell = cells[first + column];
      const std::optional<double> value = numbers.read(cell, row, column);
      table.values(row, column) = value.value_or(kMissing);
      if (value || cell.empty() ||
          (format.missing.empty() ? is_missing_cell(cell) : contains(format.missing, cell)))
        continue;
      require(++text_cells <= kMostTextCells, "{} has more than {} cells of text", table.source,
              kMostTextCells);
      table.texts[column][row] = cell;
    }
  }
  numbers.finish(table);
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

void RawTable::remove_column(Index column) {
  Indices kept = first_indices(values.cols());
  kept.erase(kept.begin() + column);
  values = values(Eigen::indexing::all, kept).eval();
  names.erase(names.begin() + column);
  for (auto& [j, cells] : std::exchange(texts, {})) {
    if (j != column) texts[j < column ? j : j - 1] = std::move(cells);
  }
}

RawTable parse_table(std::string_view text, const std::string& source, const TableFormat& format,
                     std::vector<std::string>& notes) {
  FramedTable framed = frame_table(text, source);
  if (format.header) framed.hints.header = format.header;
  framed.hints.square = format.square;
  Layout layout = find_layout(std::move(framed.records), source, framed.hints, notes);
  require(!layout.rows.empty(), "{} has a header but no rows", source);
  const bool as_it_stands = framed.label_columns == 1 && !layout.header.empty() &&
                            contains(format.known_columns, layout.header[0]) &&
                            layout.header[0] == "ID_REF" && !text.starts_with('!');
  RawTable table{.source = source,
                 .variables_in_rows = !framed.format.empty() && !as_it_stands,
                 .header_doubt = layout.other_header};
  if (table.variables_in_rows)
    notes.push_back(fmt::format("{} is {}, with a row for each variable", source, framed.format));
  const Index width = filled_width(layout);
  require(!layout.header.empty() || framed.label_columns <= 1, "{} is {}, which has a header",
          source, framed.format);
  const Index first = read_labels(layout, width, framed, format, table, notes);
  require(width > first, "{} has no columns of data", source);
  const Index n = std::ssize(layout.rows);
  require(n * width <= kMostEntries, "{} has {} rows of {} cells, past the limit of {} cells",
          source, n, width, kMostEntries);
  // Before allocating: every cell takes at least a separator.
  require(n * (width - 1) <= 2 * std::ssize(text), "{}: the rows differ widely in length", source);
  require_memory(16 * static_cast<double>(n * width) + static_cast<double>(text.size()),
                 "reading " + source);
  if (framed.stated_size && *framed.stated_size != std::pair(n, width - first)) {
    refuse(
        "{} states {} rows and {} samples on its second line, but holds {} and {}; it is cut "
        "short, or that line needs correcting",
        source, framed.stated_size->first, framed.stated_size->second, n, width - first);
  }
  table.values.resize(n, width - first);
  prefer_huge_pages(table.values);
  read_cells(layout, first, framed.name_column, format, table);
  return table;
}

RawTable read_table(const std::string& path, const TableFormat& format,
                    std::vector<std::string>& notes) {
  return parse_table(read_table_text(path, format.sheet, notes),
                     path == "-" ? "standard input" : path, format, notes);
}

Matrix read_positive_definite_matrix(const std::string& path) {
  std::vector<std::string> notes;
  const RawTable table = read_table(path, {.square = true}, notes);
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
  const Index rank = definite_size(symmetric);
  require(rank == matrix.rows(),
          "{} is not positive definite: its first {} rows and columns are not", path, rank + 1);
  return symmetric;
}

}  // namespace hdsim
