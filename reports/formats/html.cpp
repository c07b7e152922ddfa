#include <algorithm>

#include <fmt/format.h>

#include "reports/formats/fitting.h"
#include "reports/formats/page_assets.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostUnfoldedRows = 25;
// As many as a printed page holds.
constexpr std::size_t kPageCharacters = 124;

// As an image the figure can run no script, and its ids cannot clash with another's.
std::string data_address(std::string_view svg) {
  std::string out = "data:image/svg+xml,";
  for (const char letter : svg) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool special = byte < 0x20 || byte > 0x7e ||
                         std::string_view("%#\"<>&").find(letter) != std::string_view::npos;
    out += special ? fmt::format("%{:02X}", byte) : std::string(1, letter);
  }
  return out;
}

std::string html_cell(const Table& table, std::size_t row, std::size_t column) {
  const TableCell& cell = table.rows[row][column];
  const char* style = repeats_above(table, row, column) ? " class=\"label repeat\""
                      : column < table.label_columns    ? " class=\"label\""
                      : cell.emphasised()               ? " class=\"differs\""
                      : cell.mark == Mark::close        ? " class=\"close\""
                                                        : "";
  const std::string aside =
      cell.aside.empty() ? ""
                         : " <span class=\"aside\">" + escape_markup(cell.bracketed()) + "</span>";
  return fmt::format("<td{}>{}{}{}</td>", style, escape_markup(cell.text), aside, cell.signs());
}

std::string html_grid(const Table& table) {
  std::string out = "<div class=\"scroll\"><table><thead><tr>";
  for (std::size_t c = 0; c < table.header.size(); ++c) {
    out += fmt::format("<th{}>{}</th>", c < table.label_columns ? " class=\"label\"" : "",
                       escape_markup(table.header[c]));
  }
  out += "</tr></thead><tbody>\n";
  for (std::size_t r = 0; r < table.rows.size(); ++r) {
    out += table.label_columns > 1 && !repeats_above(table, r, 0) ? "<tr class=\"first\">" : "<tr>";
    for (std::size_t c = 0; c < table.rows[r].size(); ++c) out += html_cell(table, r, c);
    out += "</tr>\n";
  }
  return out + "</tbody></table></div>\n";
}

std::string html_table(const Table& table, int number) {
  const std::vector<std::size_t> widths = column_widths(table);
  std::size_t label_width = 0;
  for (std::size_t c = 0; c < std::min(table.label_columns, widths.size()); ++c)
    label_width += std::min<std::size_t>(widths[c], 24) + 2;
  std::string body;
  std::size_t rows = 0;
  for (const Table& part : split_columns(table, label_width, kPageCharacters)) {
    body += html_grid(part);
    rows += part.rows.size();
  }
  for (const std::string& note : table.notes)
    body += "<p class=\"note\">" + escape_markup(note) + "</p>\n";
  const std::string caption =
      fmt::format("<b>Table {}.</b> {}", number, escape_markup(table.caption));
  if (table.rows.size() <= kMostUnfoldedRows && rows <= 2 * kMostUnfoldedRows)
    return fmt::format("<div class=\"table\"><p class=\"caption\">{}</p>\n{}</div>\n", caption,
                       body);
  return fmt::format(
      "<details class=\"table\"><summary>{} <span class=\"aside\">({} "
      "rows)</span></summary>\n{}</details>\n",
      caption, table.rows.size(), body);
}

std::string html_figure(const Figure& figure, int number) {
  const std::string pdf =
      figure.pdf_path.empty() ? "" : fmt::format(" <a href=\"{}\">PDF</a>", figure.pdf_path);
  return fmt::format(
      "<figure><img alt=\"{0}\" src=\"{1}\"><figcaption><b>Figure {2}.</b> "
      "{0}{3}</figcaption></figure>\n",
      escape_markup(figure.caption), data_address(figure.svg), number, pdf);
}

std::string html_code(const Code& code) {
  const auto lines = static_cast<std::size_t>(std::ranges::count(code.text, '\n'));
  const std::string text = "<pre>" + escape_markup(code.text) + "</pre>\n";
  return lines <= kMostUnfoldedRows
             ? text
             : fmt::format("<details><summary>{} lines</summary>{}</details>\n", lines, text);
}

}  // namespace

std::string escape_markup(std::string_view text) {
  std::string out;
  for (const char letter : text) {
    switch (letter) {
      case '&':
        out += "&amp;";
        break;
      case '<':
        out += "&lt;";
        break;
      case '>':
        out += "&gt;";
        break;
      case '"':
        out += "&quot;";
        break;
      default:
        out += static_cast<unsigned char>(letter) < 0x20 && letter != '\n' ? ' ' : letter;
    }
  }
  return out;
}

std::string render_html(const Document& document) {
  std::string contents;
  std::string body;
  int headings = 0;
  int tables = 0;
  int figures = 0;
  for (const Block& block : document.blocks) {
    std::visit(Overloaded{[&](const Heading& heading) {
                            const std::string text = escape_markup(heading.text);
                            contents +=
                                fmt::format("<a href=\"#part-{}\">{}</a>", ++headings, text);
                            body += fmt::format("<h2 id=\"part-{}\">{}</h2>\n", headings, text);
                          },
                          [&](const Paragraph& paragraph) {
                            body += "<p>" + escape_markup(paragraph.text) + "</p>\n";
                          },
                          [&](const Bullets& bullets) {
                            body += "<ul>\n";
                            for (const std::string& item : bullets.items)
                              body += "<li>" + escape_markup(item) + "</li>\n";
                            body += "</ul>\n";
                          },
                          [&](const Code& code) { body += html_code(code); },
                          [&](const Table& table) { body += html_table(table, ++tables); },
                          [&](const Figure& figure) { body += html_figure(figure, ++figures); },
                          [&](const Link& link) {
                            body += fmt::format("<p><a href=\"{}\">{}</a>: {}</p>\n",
                                                escape_markup(link.path), escape_markup(link.text),
                                                escape_markup(link.remark));
                          }},
               block);
  }
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title><style>{1}</style></head><body>\n<h1>{0}</h1>\n"
      "<nav aria-label=\"Contents\">{2}</nav>\n{3}<script "
      "id=\"tables\">{4}</script></body></html>\n",
      escape_markup(document.title), kPageStyle, contents, body, kPageScript);
}

}  // namespace hdsim
