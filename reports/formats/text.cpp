#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/formats/fitting.h"

namespace hdsim {
namespace {

std::string text_lines(std::string_view text, std::size_t width, std::string_view bullet = "") {
  if (width == 0) return fmt::format("{}{}\n", bullet, single_line(text));
  return fmt::format(
      "{}{}\n", bullet,
      fmt::join(wrapped(text, width - bullet.size()), "\n" + std::string(bullet.size(), ' ')));
}

// Numbers stay aligned whether or not marks follow them.
Table with_aligned_signs(Table table) {
  for (std::size_t c = table.label_columns; c < table.header.size(); ++c) {
    std::size_t signs = 0;
    for (const auto& row : table.rows) signs = std::max(signs, character_count(row[c].signs()));
    for (auto& row : table.rows)
      row[c].cautions += std::string(signs - character_count(row[c].signs()), ' ');
  }
  return table;
}

/// A table as a terminal can show it.
struct FittedTable {
  Table table{};
  /// The first label stands on a line above its rows, which saves its width.
  bool banded = false;
  bool whole = true;
};

FittedTable fitted_table(Table table, std::size_t width) {
  const std::size_t labels = std::min(table.label_columns, table.header.size());
  for (auto& row : table.rows) {
    for (std::size_t c = 0; c < row.size(); ++c)
      row[c].text = clipped(row[c].text, c < labels ? std::min<std::size_t>(40, 80 / labels) : 40);
  }
  table = with_aligned_signs(std::move(table));
  const std::vector<std::size_t> widths = column_widths(table);
  std::size_t label_width = 0;
  for (std::size_t c = 0; c < labels; ++c) label_width += widths[c] + 2;
  // The last column needs no gap after it.
  std::vector<Table> parts = split_columns(table, label_width, width + 2);
  const bool banded = parts.size() > 1 && labels > 1;
  if (banded) parts = split_columns(table, label_width - widths[0], width + 2);
  return {parts[0], banded, parts.size() == 1};
}

std::string text_rows(const Table& table, bool banded, bool wraps_headings) {
  std::vector<std::size_t> widths = column_widths(table);
  std::vector<std::vector<std::string>> headings;
  std::size_t height = 1;
  for (std::size_t c = 0; c < widths.size(); ++c) {
    if (!wraps_headings) widths[c] = std::max(widths[c], character_count(table.header[c]));
    height = std::max(height, headings.emplace_back(wrapped(table.header[c], widths[c])).size());
  }
  std::vector<std::vector<std::string>> lines(height);
  for (std::vector<std::string>& heading : headings) {
    heading.insert(heading.begin(), height - heading.size(), "");
    for (std::size_t k = 0; k < height; ++k) lines[k].push_back(heading[k]);
  }
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    auto& line = lines.emplace_back();
    for (const TableCell& cell : table.rows[r])
      line.push_back(repeats_above(table, r, line.size()) ? "" : single_line(cell.plain()));
  }
  std::string out;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const std::vector<std::string>& line = lines[k];
    if (banded && k >= height && !line[0].empty()) out += line[0] + '\n';
    std::string text = banded ? "  " : "";
    for (std::size_t c = banded ? 1 : 0; c < line.size(); ++c) {
      const std::string gap(widths[c] - character_count(line[c]), ' ');
      text += (c < table.label_columns ? line[c] + gap : gap + line[c]) + "  ";
    }
    out += text.substr(0, text.find_last_not_of(' ') + 1) + '\n';
  }
  return out;
}

std::string text_table(const Table& table, std::size_t most_rows, std::size_t width) {
  Table shown = table;
  shown.rows.resize(std::min(most_rows, shown.rows.size()));
  const FittedTable fitted =
      width == 0 ? FittedTable{with_aligned_signs(shown)} : fitted_table(shown, width);
  std::string out = table.caption.empty() ? "" : text_lines(table.caption, width);
  out += text_rows(fitted.table, fitted.banded, width > 0);
  if (table.rows.size() > most_rows)
    out += fmt::format("... and {} more rows\n", table.rows.size() - most_rows);
  if (!fitted.whole)
    out +=
        fmt::format("... and {} more columns\n", table.header.size() - fitted.table.header.size());
  for (const std::string& note : table.notes) out += text_lines(note, width);
  return out;
}

}  // namespace

bool fits_terminal(const Table& table) { return fitted_table(table, kTerminalWidth).whole; }

std::string render_text(const Document& document, std::size_t most_rows, std::size_t width) {
  std::string out = document.title.empty() ? "" : text_lines(document.title, width);
  for (const Block& block : document.blocks) {
    if (!out.empty()) out += '\n';
    std::visit(
        Overloaded{
            [&](const Heading& heading) { out += text_lines(heading.text, width); },
            [&](const Paragraph& paragraph) { out += text_lines(paragraph.text, width); },
            [&](const Bullets& bullets) {
              for (const std::string& item : bullets.items) out += text_lines(item, width, "- ");
            },
            [&](const Code& code) { out += code.text + "\n"; },
            [&](const Table& table) { out += text_table(table, most_rows, width); },
            [&](const Figure& figure) { out += figure.path + "\n"; },
            [&](const Link& link) { out += text_lines(link.text + ": " + link.remark, width); }},
        block);
  }
  return out;
}

}  // namespace hdsim
