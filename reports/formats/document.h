#pragma once

// A report's content, apart from its format. All text is plain: each renderer escapes it.

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "reports/formats/math_text.h"

namespace hdsim {

enum class Mark {
  none,
  close,    ///< To the published value.
  differs,  ///< From it.
  misses,   ///< Its nominal value, in the direction that does harm.
};

struct TableCell {
  std::string text{};
  /// A published value or a standard error, shown in brackets.
  std::string aside{};
  Mark mark = Mark::none;
  /// Marks that the table's notes explain.
  std::string cautions{};
  /// The aside is an interval, and so has square brackets.
  bool interval = false;

  /// The aside in its brackets, if there is one.
  [[nodiscard]] std::string bracketed() const;
  [[nodiscard]] bool emphasised() const { return mark == Mark::differs || mark == Mark::misses; }
  /// All that follows the number and its aside.
  [[nodiscard]] std::string signs() const;
  /// Such as "0.110 (0.125)*".
  [[nodiscard]] std::string plain() const;
};

struct Table {
  std::string caption{};
  std::vector<std::string> header{};
  std::vector<std::vector<TableCell>> rows{};
  /// The leading columns are labels, and the rest numbers.
  std::size_t label_columns = 1;
  /// Lines below the table.
  std::vector<std::string> notes{};
  /// Of its LaTeX file and label. Never a user's text.
  std::string name = "table";
  /// The caption already says what the round brackets hold.
  bool explains_brackets = false;
  /// For each column, a heading above its own, which neighbours may share. Empty for none. Only
  /// LaTeX shows these.
  std::vector<std::string> spans{};
  /// Tighter layouts of the same numbers. LaTeX takes the first that fits a page if this does not.
  std::vector<Table> print_forms{};
  /// LaTeX takes one of those even if this fits.
  bool prefers_print_form = false;
};

struct Heading {
  std::string text;
};

struct Paragraph {
  std::string text;
};

struct Bullets {
  std::vector<std::string> items;
};

struct Code {
  std::string text;
};

struct Figure {
  std::string caption;
  std::string path;  ///< Relative to the report.
  std::string svg;
  std::string pdf_path{};  ///< Empty if there is no PDF.
};

struct Link {
  std::string text;
  std::string path;
  std::string remark;
};

using Block = std::variant<Heading, Paragraph, Bullets, Code, Table, Figure, Link>;

struct Document {
  std::string title{};
  std::vector<Block> blocks{};
};

inline constexpr std::size_t kTerminalWidth = 100;

/// For a terminal. Long tables are cut, with a line that says so. Given a width, text is wrapped to
/// it, and so are a table's headings; the columns that still do not fit are cut too.
std::string render_text(const Document& document, std::size_t most_rows = 100,
                        std::size_t width = 0);
bool fits_terminal(const Table& table);
std::string render_markdown(const Document& document);
/// One page with nothing to fetch.
std::string render_html(const Document& document);
/// The tables alone, as a booktabs document.
std::string render_latex(const Document& document);

/// One table for \input, which needs only booktabs. A wide or long one is set in parts.
std::string render_latex(const Table& whole);

/// Writes report.html and report.md.
void write_page(const Document& page, const std::filesystem::path& folder);
/// Writes tables.tex, and a file in tables/ for each table. `math` has any formulas that are hidden
/// in the text.
void write_latex_tables(const Document& page, const std::filesystem::path& folder,
                        const HiddenMath& math = {});

std::string escape_markup(std::string_view text);

/// Control characters become spaces.
std::string single_line(std::string_view text);

/// Three significant digits or three decimals, whichever shows more; "NA" for NaN.
std::string short_number(double value);

std::string duration_words(double seconds);

/// Serves each alternative of a Block with its own lambda.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace hdsim
