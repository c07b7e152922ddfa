#include <fmt/core.h>

#include "reports/formats/document.h"

namespace hdsim {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; }
h2 { font-size: 1.15rem; margin-top: 2rem; border-bottom: 1px solid #ddd; }
p, li, figcaption { max-width: 56rem; }
.scroll { overflow: auto; max-height: 85vh; margin: 0.5rem 0 1.5rem; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.6rem; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #f1f1f1; }
.label { text-align: left; white-space: normal; }
tr.first td { border-top: 1px solid #ccc; }
tbody tr:hover { background: #f6f6f6; }
.aside, figcaption, .caption { color: #555; }
.close { background: #fdf3d0; }
.differs { background: #f9d9c4; font-weight: 600; }
figure { margin: 1.5rem 0; }
img { max-width: 100%; }
pre { background: #f6f6f6; padding: 0.75rem; overflow: auto; max-height: 30rem; font-size: 13px; }
@media print { .scroll, pre { max-height: none; overflow: visible; } }
)";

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

std::string html_cell(const TableCell& cell, bool is_label) {
  const char* style = is_label                     ? "label"
                      : cell.mark == Mark::differs ? "differs"
                      : cell.mark == Mark::close   ? "close"
                                                   : "";
  const std::string aside =
      cell.aside.empty() ? "" : " <span class=\"aside\">(" + escape_markup(cell.aside) + ")</span>";
  return fmt::format("<td{}>{}{}{}</td>", *style == 0 ? "" : fmt::format(" class=\"{}\"", style),
                     escape_markup(cell.text), aside, cell.signs());
}

std::string html_table(const Table& table) {
  std::string out = table.caption.empty()
                        ? ""
                        : "<p class=\"caption\">" + escape_markup(table.caption) + "</p>\n";
  out += "<div class=\"scroll\"><table><thead><tr>";
  for (std::size_t c = 0; c < table.header.size(); ++c) {
    out += fmt::format("<th{}>{}</th>", c < table.label_columns ? " class=\"label\"" : "",
                       escape_markup(table.header[c]));
  }
  out += "</tr></thead><tbody>\n";
  for (const auto& row : table.rows) {
    out += table.label_columns > 1 && !row[0].text.empty() ? "<tr class=\"first\">" : "<tr>";
    for (std::size_t c = 0; c < row.size(); ++c) out += html_cell(row[c], c < table.label_columns);
    out += "</tr>\n";
  }
  out += "</tbody></table></div>\n";
  for (const std::string& note : table.notes)
    out += "<p class=\"caption\">" + escape_markup(note) + "</p>\n";
  return out;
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
  std::string out = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n<meta name=\"viewport\" "
      "content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title><style>{1}</style></head><body>\n<h1>{0}</h1>\n",
      escape_markup(document.title), kStyle);
  for (const Block& block : document.blocks) {
    std::visit(
        Overloaded{
            [&](const Heading& heading) {
              out += "<h2>" + escape_markup(heading.text) + "</h2>\n";
            },
            [&](const Paragraph& paragraph) {
              out += "<p>" + escape_markup(paragraph.text) + "</p>\n";
            },
            [&](const Bullets& bullets) {
              out += "<ul>\n";
              for (const std::string& item : bullets.items)
                out += "<li>" + escape_markup(item) + "</li>\n";
              out += "</ul>\n";
            },
            [&](const Code& code) { out += "<pre>" + escape_markup(code.text) + "</pre>\n"; },
            [&](const Table& table) { out += html_table(table); },
            [&](const Figure& figure) {
              out += fmt::format(
                  "<figure><img alt=\"{0}\" src=\"{1}\"><figcaption>{0}</figcaption></figure>\n",
                  escape_markup(figure.caption), data_address(figure.svg));
            },
            [&](const Link& link) {
              out += fmt::format("<p><a href=\"{}\">{}</a>: {}</p>\n", escape_markup(link.path),
                                 escape_markup(link.text), escape_markup(link.remark));
            }},
        block);
  }
  return out + "</body></html>\n";
}

}  // namespace hdsim
