#include <algorithm>
#include <array>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "reports/formats/fitting.h"
#include "reports/formats/latex_text.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// The text block of the standard article class is narrower than most journals' pages, and 550
// points high.
constexpr double kPageHeight = 535;
constexpr std::size_t kLabelCharacters = 46;

struct TypeSize {
  std::string_view command;
  /// In points.
  double line_height;
  double column_gap;
  std::size_t line_characters;
};

constexpr auto kTypeSizes = std::to_array<TypeSize>(
    {{"\\small", 11, 4, 74}, {"\\footnotesize", 9.5, 3, 86}, {"\\scriptsize", 8, 2.5, 96}});

// Brackets, points and spaces are narrower than digits, so more of such a table fits.
std::size_t line_characters(const Table& table, const TypeSize& size) {
  const bool asides = std::ranges::any_of(table.rows, [](const std::vector<TableCell>& row) {
    return std::ranges::any_of(row, [](const TableCell& cell) { return !cell.aside.empty(); });
  });
  return size.line_characters + (asides || !table.spans.empty() ? 6 : 0);
}

// The height of the caption and the notes.
double margin_height(const Table& table) {
  constexpr std::size_t kCaptionCharacters = 72;
  constexpr std::size_t kNoteCharacters = 85;
  double height =
      8 + 12 * static_cast<double>(wrapped("Table 1: " + table.caption, kCaptionCharacters).size());
  for (const std::string& note : table.notes)
    height += 3 + 9.5 * static_cast<double>(wrapped(note, kNoteCharacters).size());
  return height;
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
  LatexParts(const Table& table, const TypeSize& type)
      : size(&type),
        labels_(std::min(table.label_columns, table.header.size())),
        first_(labels_ > 1 ? 1 : 0),
        longest_label_(kLabelCharacters / std::max<std::size_t>(1, labels_ - first_)),
        room_(kPageHeight - margin_height(table)) {
    const std::vector<std::size_t> widths = column_widths(table);
    std::size_t label_width = 0;
    for (std::size_t c = first_; c < labels_; ++c)
      label_width += std::min(widths[c], longest_label_) + 2;
    for (const Table& part : split_columns(table, label_width, line_characters(table, type)))
      add_part(part);
  }

  const TypeSize* size;
  /// The tabulars that go on each page.
  std::vector<std::string> pages;

 private:
  /// Some lines of a tabular, and how high they are.
  struct Piece {
    std::string text{};
    double height = 0;
  };

  [[nodiscard]] Piece span_lines(const Table& part, const std::vector<std::size_t>& widths) const {
    if (part.spans.empty()) return {};
    std::vector<std::string> headings(labels_ - first_);
    std::string rules;
    std::size_t lines = 1;
    for (std::size_t c = labels_, end = c; c < part.spans.size(); c = end) {
      std::size_t width = 0;
      for (; end < part.spans.size() && part.spans[end] == part.spans[c]; ++end)
        width += widths[end] + 2;
      // Letters are wider than the mean character of a number.
      width = std::max<std::size_t>(width * 4 / 5, 11);
      lines = std::max(lines, wrapped(part.spans[c], width).size());
      headings.push_back(fmt::format("\\multicolumn{{{}}}{{c}}{{{}}}", 3 * (end - c),
                                     stacked(part.spans[c], width, 'c', 'b')));
      const std::size_t before = labels_ - first_ + 3 * (c - labels_);
      rules += fmt::format("\\cmidrule(lr){{{}-{}}}", before + 1, before + 3 * (end - c));
    }
    return {fmt::format("{} \\\\\n{}\n", fmt::join(headings, " & "), rules),
            5 + size->line_height * static_cast<double>(lines)};
  }

  [[nodiscard]] Piece opening(const Table& part) const {
    const std::vector<std::size_t> widths = column_widths(part);
    std::string columns(labels_ - first_, 'l');
    std::vector<std::string> headings;
    std::size_t lines = 1;
    for (std::size_t c = first_; c < part.header.size(); ++c) {
      lines = std::max(lines, wrapped(clipped(part.header[c], 120), widths[c]).size());
      if (c < labels_) {
        headings.push_back(stacked(part.header[c], std::min(widths[c], longest_label_), 'l', 'b'));
        continue;
      }
      columns += "r@{}l@{}l";
      headings.push_back(fmt::format("\\multicolumn{{3}}{{c}}{{{}}}",
                                     stacked(part.header[c], widths[c], 'c', 'b')));
    }
    constexpr double kRules = 22;
    const Piece spans = span_lines(part, widths);
    return {fmt::format("\\begin{{tabular}}{{{}}}\n\\toprule\n{}{} \\\\\n\\midrule\n", columns,
                        spans.text, fmt::join(headings, " & ")),
            kRules + spans.height + size->line_height * static_cast<double>(lines)};
  }

  [[nodiscard]] double height_of(const Table& part, std::size_t row) const {
    std::size_t lines = 1;
    for (std::size_t c = first_; c < labels_; ++c)
      lines = std::max(lines, wrapped(clipped(part.rows[row][c].text, 120), longest_label_).size());
    if (first_ == 0 || repeats_above(part, row, 0))
      return size->line_height * static_cast<double>(lines);
    lines += wrapped(clipped(part.rows[row][0].text, 120), size->line_characters - 8).size();
    return 2 + size->line_height * static_cast<double>(lines);
  }

  // From this row to the last that has the same first label.
  [[nodiscard]] double height_of_group(const Table& part, std::size_t row) const {
    double height = height_of(part, row);
    while (++row < part.rows.size() && repeats_above(part, row, 0)) height += height_of(part, row);
    return height;
  }

  [[nodiscard]] std::string row_of(const Table& part, std::size_t row, bool opens) const {
    const std::vector<TableCell>& cells = part.rows[row];
    std::string out;
    if (first_ == 1 && (opens || !repeats_above(part, row, 0))) {
      out = fmt::format("{}\\multicolumn{{{}}}{{l}}{{\\itshape {}}} \\\\\n",
                        opens ? "" : "\\addlinespace[2pt]\n",
                        labels_ - 1 + 3 * (cells.size() - labels_),
                        stacked(cells[0].text, size->line_characters - 8, 'l', 't'));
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

  // A page ends within a setting only if the setting is longer than a page.
  void add_part(const Table& part) {
    const Piece heading = opening(part);
    double whole = heading.height;
    for (std::size_t row = 0; row < part.rows.size(); ++row) whole += height_of(part, row);
    for (std::size_t row = 0; row < part.rows.size();) {
      if (pages.empty() || row > 0 || used_ + whole > room_) {
        pages.emplace_back();
        used_ = 0;
      }
      std::string& page = pages.back();
      page += (page.empty() ? "" : "\\par\\medskip\n") + heading.text;
      used_ += heading.height;
      for (const std::size_t first = row; row < part.rows.size(); ++row) {
        const double needed =
            repeats_above(part, row, 0) ? height_of(part, row) : height_of_group(part, row);
        if (row > first && used_ + needed > room_) break;
        page += row_of(part, row, row == first);
        used_ += height_of(part, row);
      }
      page += "\\bottomrule\n\\end{tabular}\n";
    }
  }

  std::size_t labels_;
  std::size_t first_;
  std::size_t longest_label_;
  double room_;
  double used_ = 0;
};

// Each form is tried in the largest type first. If none fits a page, the shortest in ordinary type
// stands.
std::pair<const Table*, LatexParts> best_form(const Table& table) {
  std::pair<const Table*, LatexParts> best{&table, LatexParts(table, kTypeSizes[0])};
  if (best.second.pages.size() <= 1 && !table.prefers_print_form) return best;
  for (const TypeSize& size : kTypeSizes) {
    for (const Table& form : table.print_forms) {
      LatexParts parts(form, size);
      if (parts.pages.size() == 1) return {&form, std::move(parts)};
      const bool shorter = parts.pages.size() < best.second.pages.size() ||
                           (table.prefers_print_form && best.first == &table);
      if (shorter && &size == kTypeSizes.data()) best = {&form, std::move(parts)};
    }
  }
  return best;
}

}  // namespace

std::string render_latex(const Table& whole) {
  // LaTeX can hold only so many floats while it looks for room.
  constexpr std::size_t kMostWaiting = 8;
  const auto [form, parts] = best_form(whole);
  const Table& table = *form;
  const std::vector<std::string>& tabulars = parts.pages;
  std::string out;
  for (std::size_t k = 0; k < tabulars.size(); ++k) {
    const std::string caption = k == 0 ? fmt::format("\\caption{{{}}}\n\\label{{tab:{}}}",
                                                     escape_latex(table.caption), table.name)
                                       : "\\tablename~\\thetable, continued.\\par";
    out += fmt::format(
        "\\begin{{table}}[htp]\n\\centering\n{}\n\\smallskip{}\\setlength{{\\tabcolsep}}{{{}pt}}\n{"
        "}",
        caption, parts.size->command, parts.size->column_gap, tabulars[k]);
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
