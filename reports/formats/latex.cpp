#include <algorithm>

#include <fmt/format.h>

#include "reports/document.h"
#include "scenarios/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kRowsPerPage = 40;

constexpr std::string_view kPreamble = R"(\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
% A character that pdfLaTeX lacks becomes a question mark, not an error.
\makeatletter
\def\UTFviii@undefined@err#1{?}
\makeatother
\newcommand{\fittable}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\begin{document}
)";

std::string escape_latex(std::string_view text) {
  std::string out;
  for (const char letter : single_line(text)) {
    switch (letter) {
      case '\\':
        out += "\\textbackslash{}";
        break;
      case '~':
        out += "\\textasciitilde{}";
        break;
      case '^':
        out += "\\textasciicircum{}";
        break;
      case '<':
        out += "\\textless{}";
        break;
      case '>':
        out += "\\textgreater{}";
        break;
      case '|':
        out += "\\textbar{}";
        break;
      case '"':
        out += "\\texttt{\"}";
        break;
      case '`':
        out += "\\`{}";
        break;
      // After a row's end these would be read as its options.
      case '[':
      case '*':
        out += fmt::format("{{{}}}", letter);
        break;
      case '&':
      case '%':
      case '$':
      case '#':
      case '_':
      case '{':
      case '}':
        out += fmt::format("\\{}", letter);
        break;
      default:
        out += letter;
    }
  }
  return out;
}

std::string latex_row(const std::vector<TableCell>& row, std::size_t label_columns) {
  std::vector<std::string> cells;
  for (const TableCell& cell : row) {
    std::string text = escape_latex(shortened(cell.plain(), 100));
    if (cells.size() >= label_columns) text = replace_all(text, "-", "$-$");
    cells.push_back(cell.mark == Mark::differs ? "\\textbf{" + text + "}" : text);
  }
  return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
}

std::string latex_table(const Table& table) {
  std::vector<TableCell> header;
  for (const std::string& name : table.header) header.push_back({name});
  const std::size_t labels = std::min(table.label_columns, header.size());
  std::string out;
  for (std::size_t first = 0; first < table.rows.size(); first += kRowsPerPage) {
    out += fmt::format(
        "\\begin{{table}}[htp]\n\\centering\\small\n\\caption{{{}}}\n\\fittable{{\\begin{{tabular}}"
        "{{{}{}}}\n\\toprule\n{}\\midrule\n",
        first == 0 ? escape_latex(table.caption) : "Continued.", std::string(labels, 'l'),
        std::string(header.size() - labels, 'r'), latex_row(header, header.size()));
    for (std::size_t r = first; r < std::min(first + kRowsPerPage, table.rows.size()); ++r)
      out += latex_row(table.rows[r], labels);
    out += "\\bottomrule\n\\end{tabular}}\n\\end{table}\n";
    if (table.rows.size() > kRowsPerPage) out += "\\clearpage\n";
  }
  return out;
}

}  // namespace

std::string render_latex(const Document& document) {
  std::string out = fmt::format("{}\\section*{{{}}}\n", kPreamble, escape_latex(document.title));
  for (const Block& block : document.blocks) {
    if (const auto* table = std::get_if<Table>(&block)) out += latex_table(*table);
  }
  return out + "\\end{document}\n";
}

}  // namespace hdsim
