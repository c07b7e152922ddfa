#include <fmt/format.h>

#include "reports/formats/document.h"

namespace hdsim {
namespace {

std::string escape_markdown(std::string_view text) {
  std::string out;
  for (const char letter : single_line(text)) {
    if (letter == '<' || letter == '>' || letter == '&') {
      out += escape_markup({&letter, 1});
      continue;
    }
    if (std::string_view("\\`*_[]|#~$").find(letter) != std::string_view::npos) out += '\\';
    out += letter;
  }
  return out;
}

std::string markdown_table(const Table& table) {
  std::string out = table.caption.empty() ? "|" : escape_markdown(table.caption) + "\n\n|";
  for (const std::string& name : table.header) out += " " + escape_markdown(name) + " |";
  out += "\n|";
  for (std::size_t c = 0; c < table.header.size(); ++c)
    out += c < table.label_columns ? "---|" : "--:|";
  for (const auto& row : table.rows) {
    out += "\n|";
    for (const TableCell& cell : row)
      out +=
          fmt::format(" {1}{0}{1} |", escape_markdown(cell.plain()), cell.emphasised() ? "**" : "");
  }
  for (const std::string& note : table.notes) out += "\n\n" + escape_markdown(note);
  return out + "\n";
}

// The fence is longer than any run of backticks inside it.
std::string fenced(const std::string& text) {
  std::string fence = "```";
  while (text.find(fence) != std::string::npos) fence += '`';
  return fmt::format("{0}\n{1}\n{0}\n", fence, text);
}

}  // namespace

std::string render_markdown(const Document& document) {
  std::string out = "# " + escape_markdown(document.title) + "\n";
  for (const Block& block : document.blocks) {
    out += '\n';
    std::visit(
        Overloaded{
            [&](const Heading& heading) { out += "## " + escape_markdown(heading.text) + "\n"; },
            [&](const Paragraph& paragraph) { out += escape_markdown(paragraph.text) + "\n"; },
            [&](const Bullets& bullets) {
              for (const std::string& item : bullets.items)
                out += "- " + escape_markdown(item) + "\n";
            },
            [&](const Code& code) { out += fenced(code.text); },
            [&](const Table& table) { out += markdown_table(table); },
            [&](const Figure& figure) {
              out += fmt::format("![]({})\n\n{}\n", figure.path, escape_markdown(figure.caption));
            },
            [&](const Link& link) {
              out += fmt::format("[{}]({}): {}\n", escape_markdown(link.text), link.path,
                                 escape_markdown(link.remark));
            }},
        block);
  }
  return out;
}

}  // namespace hdsim
