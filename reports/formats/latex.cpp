#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/formats/fitting.h"
#include "reports/formats/latex_text.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// In \small type these fit the text block of the standard article class, which is narrower than
// most journals' pages.
constexpr std::size_t kLinesPerPart = 36;
constexpr std::size_t kLineCharacters = 74;
constexpr std::size_t kLabelCharacters = 46;

// Brackets, points and spaces are narrower than digits, so more of such a table fits.
std::size_t line_characters(const Table& table) {
  const bool asides = std::ranges::any_of(table.rows, [](const std::vector<TableCell>& row) {
    return std::ranges::any_of(row, [](const TableCell& cell) { return !cell.aside.empty(); });
  });
  return asides ? kLineCharacters + 6 : kLineCharacters;
}

std::string latex_number(std::string_view text) {
  return replace_all(escape_latex(text), "-", "$-$");
}

// A number takes three columns: what precedes its point, the rest, and its aside.
std::string number_columns(const TableCell& cell) {
  if (!cell.text.empty() && !parse_number(cell.text))
    return fmt::format("\\multicolumn{{3}}{{c}}{{{}}}", escape_latex(clipped(cell.plain(), 40)));
  const std::size_t exponent = std::min(cell.text.find('e'), cell.text.size());
  const std::size_t point = std::min(cell.text.find('.'), exponent);
  std::string whole = latex_number(cell.text.substr(0, point));
  std::string rest = cell.text.substr(point, exponent - point);
  if (exponent < cell.text.size())
    rest += fmt::format("$\\times10^{{{}}}$", std::stoi(cell.text.substr(exponent + 1)));
  if (cell.emphasised()) {
    whole = "\\textbf{" + whole + "}";
    rest = "\\textbf{" + rest + "}";
  }
  return fmt::format("{} & {} & {}{}{}", whole, rest, cell.aside.empty() ? "" : "\\,",
                     latex_number(cell.bracketed()), escape_latex(cell.signs()));
}

std::string stacked(const std::string& text, std::size_t width, char alignment, char baseline) {
  std::vector<std::string> lines = wrapped(clipped(text, 120), width);
  for (std::string& line : lines) line = escape_latex(line);
  if (lines.size() == 1) return lines[0];
  return fmt::format("\\begin{{tabular}}[{}]{{@{{}}{}@{{}}}}{}\\end{{tabular}}", baseline,
                     alignment, fmt::join(lines, "\\\\"));
}

/// With several label columns, the first becomes a line above its rows, which saves its width.
class LatexParts {
 public:
  explicit LatexParts(const Table& table)
      : labels_(std::min(table.label_columns, table.header.size())),
        first_(labels_ > 1 ? 1 : 0),
        longest_label_(kLabelCharacters / std::max<std::size_t>(1, labels_ - first_)) {
    const std::vector<std::size_t> widths = column_widths(table);
    std::size_t label_width = 0;
    for (std::size_t c = first_; c < labels_; ++c)
      label_width += std::min(widths[c], longest_label_) + 2;
    for (const Table& part : split_columns(table, label_width, line_characters(table)))
      add_pages(part);
  }

  std::vector<std::string> tabulars;

 private:
  [[nodiscard]] std::string opening(const Table& part) const {
    const std::vector<std::size_t> widths = column_widths(part);
    std::string columns(labels_ - first_, 'l');
    std::vector<std::string> headings;
    for (std::size_t c = first_; c < part.header.size(); ++c) {
      if (c < labels_) {
        headings.push_back(stacked(part.header[c], std::min(widths[c], longest_label_), 'l', 'b'));
        continue;
      }
      columns += "r@{}l@{}l";
      headings.push_back(fmt::format("\\multicolumn{{3}}{{c}}{{{}}}",
                                     stacked(part.header[c], widths[c], 'c', 'b')));
    }
    return fmt::format("\\begin{{tabular}}{{{}}}\n\\toprule\n{} \\\\\n\\midrule\n", columns,
                       fmt::join(headings, " & "));
  }

  [[nodiscard]] std::size_t height_of(const Table& part, std::size_t row) const {
    std::size_t height = 1;
    for (std::size_t c = first_; c < labels_; ++c)
      height =
          std::max(height, wrapped(clipped(part.rows[row][c].text, 120), longest_label_).size());
    return height + (first_ == 1 && !repeats_above(part, row, 0) ? 1 : 0);
  }

  [[nodiscard]] std::string row_of(const Table& part, std::size_t row, bool opens) const {
    const std::vector<TableCell>& cells = part.rows[row];
    std::string out;
    if (first_ == 1 && (opens || !repeats_above(part, row, 0))) {
      out = fmt::format("{}\\multicolumn{{{}}}{{l}}{{\\itshape {}}} \\\\\n",
                        opens ? "" : "\\addlinespace[2pt]\n",
                        labels_ - 1 + 3 * (cells.size() - labels_),
                        stacked(cells[0].text, kLineCharacters - 8, 'l', 't'));
    }
    std::vector<std::string> texts;
    for (std::size_t c = first_; c < cells.size(); ++c) {
      texts.push_back(c >= labels_ ? number_columns(cells[c])
                      : !opens && repeats_above(part, row, c)
                          ? ""
                          : stacked(cells[c].text, longest_label_, 'l', 't'));
    }
    return out + fmt::format("{} \\\\\n", fmt::join(texts, " & "));
  }

  void add_pages(const Table& part) {
    const std::string heading = opening(part);
    for (std::size_t row = 0; row < part.rows.size();) {
      std::string body = heading;
      for (std::size_t lines = 0; row < part.rows.size() && lines < kLinesPerPart; ++row) {
        body += row_of(part, row, lines == 0);
        lines += height_of(part, row);
      }
      tabulars.push_back(body + "\\bottomrule\n\\end{tabular}\n");
    }
  }

  std::size_t labels_;
  std::size_t first_;
  std::size_t longest_label_;
};

}  // namespace

std::string render_latex(const Table& table) {
  // LaTeX can hold only so many floats while it looks for room.
  constexpr std::size_t kMostWaiting = 8;
  const std::vector<std::string> tabulars = LatexParts(table).tabulars;
  std::string out;
  for (std::size_t k = 0; k < tabulars.size(); ++k) {
    const std::string caption = k == 0 ? fmt::format("\\caption{{{}}}\n\\label{{tab:{}}}",
                                                     escape_latex(table.caption), table.name)
                                       : "\\tablename~\\thetable, continued.\\par";
    out += fmt::format(
        "\\begin{{table}}[htp]\n\\centering\n{}\n\\smallskip\\small\\setlength{{\\tabcolsep}}{{4pt}"
        "}\n{}",
        caption, tabulars[k]);
    for (const std::string& note : k == 0 ? table.notes : std::vector<std::string>())
      out += fmt::format("\\par\\smallskip{{\\footnotesize\\raggedright {}\\par}}\n",
                         escape_latex(note));
    out += (k + 1) % kMostWaiting == 0 ? "\\end{table}\n\\clearpage\n" : "\\end{table}\n";
  }
  return out.find("\\unichar") == std::string::npos ? out
                                                    : std::string(latex_text_commands()) + out;
}

std::string render_latex(const Document& document) {
  std::string out = fmt::format(
      "\\documentclass{{article}}\n{}\\usepackage{{booktabs}}\n{}\\begin{{document}}\n"
      "\\section*{{\\raggedright {}}}\n",
      latex_text_preamble(), latex_text_commands(), escape_latex(document.title));
  for (const Block& block : document.blocks) {
    if (const auto* table = std::get_if<Table>(&block)) out += render_latex(*table);
  }
  return out + "\\end{document}\n";
}

}  // namespace hdsim
