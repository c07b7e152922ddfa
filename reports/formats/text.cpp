#include <algorithm>

#include <fmt/core.h>

#include "reports/formats/document.h"

namespace hdsim {
namespace {

std::size_t character_count(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U;
  });
}

std::string text_table(const Table& table, std::size_t most_rows) {
  std::vector<std::vector<std::string>> lines{table.header};
  // Numbers stay aligned whether or not marks follow them.
  std::size_t signs = 0;
  for (const auto& row : table.rows) {
    for (const TableCell& cell : row) signs = std::max(signs, character_count(cell.signs()));
  }
  for (std::size_t r = 0; r < std::min(most_rows, table.rows.size()); ++r) {
    auto& line = lines.emplace_back();
    for (const TableCell& cell : table.rows[r])
      line.push_back(cell.plain() + std::string(signs - character_count(cell.signs()), ' '));
  }
  std::vector<std::size_t> widths(table.header.size());
  for (const auto& line : lines) {
    for (std::size_t c = 0; c < line.size(); ++c)
      widths[c] = std::max(widths[c], character_count(line[c]));
  }
  std::string out = table.caption.empty() ? "" : single_line(table.caption) + "\n";
  for (const auto& line : lines) {
    for (std::size_t c = 0; c < line.size(); ++c) {
      const std::string gap(widths[c] - character_count(line[c]), ' ');
      out += (c < table.label_columns ? single_line(line[c]) + gap : gap + single_line(line[c])) +
             "  ";
    }
    out.erase(out.find_last_not_of(' ') + 1);
    out += '\n';
  }
  if (table.rows.size() > most_rows)
    out += fmt::format("... and {} more rows\n", table.rows.size() - most_rows);
  for (const std::string& note : table.notes) out += single_line(note) + "\n";
  return out;
}

}  // namespace

std::string render_text(const Document& document, std::size_t most_rows) {
  std::string out = document.title.empty() ? "" : single_line(document.title) + "\n";
  for (const Block& block : document.blocks) {
    if (!out.empty()) out += '\n';
    std::visit(
        Overloaded{
            [&](const Heading& heading) { out += single_line(heading.text) + "\n"; },
            [&](const Paragraph& paragraph) { out += single_line(paragraph.text) + "\n"; },
            [&](const Bullets& bullets) {
              for (const std::string& item : bullets.items) out += "- " + single_line(item) + "\n";
            },
            [&](const Code& code) { out += code.text + "\n"; },
            [&](const Table& table) { out += text_table(table, most_rows); },
            [&](const Figure& figure) { out += figure.path + "\n"; },
            [&](const Link& link) { out += single_line(link.text + ": " + link.remark) + "\n"; }},
        block);
  }
  return out;
}

}  // namespace hdsim
