#include <algorithm>

#include <fmt/format.h>

#include "reports/formats/document.h"
#include "reports/formats/latex_text.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kRowsPerPage = 40;

constexpr std::string_view kPreamble = R"(\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
\newcommand{\fittable}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\begin{document}
)";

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
    out += "\\bottomrule\n\\end{tabular}}\n";
    for (const std::string& note : table.notes)
      out += fmt::format("\\par\\smallskip{{\\footnotesize {}\\par}}\n", escape_latex(note));
    out += "\\end{table}\n";
    if (table.rows.size() > kRowsPerPage) out += "\\clearpage\n";
  }
  return out;
}

}  // namespace

std::string render_latex(const Document& document) {
  std::string out = fmt::format("\\documentclass{{article}}\n{}{}\\section*{{{}}}\n",
                                latex_text_preamble(), kPreamble, escape_latex(document.title));
  for (const Block& block : document.blocks) {
    if (const auto* table = std::get_if<Table>(&block)) out += latex_table(*table);
  }
  return out + "\\end{document}\n";
}

}  // namespace hdsim
