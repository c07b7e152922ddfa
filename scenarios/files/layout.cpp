#include "scenarios/files/layout.h"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "scenarios/files/header_row.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kSampledRecords = 40;

Index count_numbers(const std::vector<std::string_view>& cells) {
  return std::count_if(cells.begin(), cells.end(), [](std::string_view cell) {
    return parse_number(cell) || parse_comma_number(cell);
  });
}

struct SeparatorFit {
  Index width = 0;
  double score = 0;
};

// The right separator gives rows of one width whose cells are mostly numbers.
SeparatorFit try_separator(char separator, std::span<const Record> sample) {
  CellSplitter splitter(separator);
  std::map<Index, Index> widths;
  double share = 0;
  for (const Record& record : sample) {
    const auto& cells = splitter.split(record.text);
    const Index numbers = count_numbers(cells);
    widths[std::ssize(cells)] += numbers > 0 ? 100 : 1;
    const auto filled = std::count_if(cells.begin(), cells.end(),
                                      [](std::string_view cell) { return !cell.empty(); });
    if (cells.size() > 1)
      share +=
          (static_cast<double>(numbers) + 0.01) / static_cast<double>(std::max<Index>(filled, 1));
  }
  const auto commonest =
      std::max_element(widths.begin(), widths.end(),
                       [](const auto& a, const auto& b) { return a.second < b.second; });
  return {.width = commonest->first, .score = commonest->first > 1 ? share : 0};
}

void choose_separator(const std::vector<Record>& records, std::string_view candidates,
                      Layout& layout) {
  std::vector<Record> sample;
  for (const Record& record : records) {
    if (!record.text.starts_with('#') && sample.size() < kSampledRecords) sample.push_back(record);
  }
  if (sample.empty()) sample.push_back(records[0]);
  double best = -1;
  for (const char separator : candidates) {
    const SeparatorFit fit = try_separator(separator, sample);
    // A semicolon or tab in every row is a separator even where decimal commas outnumber it.
    const double score = fit.score * (separator == ';' || separator == '\t' ? 4 : 1);
    if (score <= best) continue;
    best = score;
    layout.separator = separator;
    layout.width = fit.width;
  }
}

// "#N/A", or a row named "#12", begins a row of data and not a comment.
bool is_comment(std::string_view text, const Layout& layout, CellSplitter& splitter) {
  text = trimmed(text);
  if (!text.starts_with('#')) return false;
  if (text.size() == 1 || text[1] == ' ' || text[1] == '#') return true;
  const auto& cells = splitter.split(text);
  if (is_missing_cell(cells[0])) return false;
  return std::ssize(cells) != layout.width || (layout.width > 1 && cells[1].empty());
}

bool is_title(const std::vector<Record>& records, std::size_t at, const Layout& layout,
              CellSplitter& splitter) {
  const auto& cells = splitter.split(records[at].text);
  const Index width = std::ssize(cells);
  const Index filled = std::count_if(cells.begin(), cells.end(),
                                     [](std::string_view cell) { return !cell.empty(); });
  if (2 * count_numbers(cells) > filled && filled > 1) return false;
  if (at + 1 == records.size()) return false;
  if (width == layout.width && width > 2 && filled < std::max<Index>(2, width / 3)) return true;
  const std::vector<std::string> upper(cells.begin(), cells.end());
  // Otherwise it is a title only if a line of names comes before the numbers do.
  const auto& next = splitter.split(records[at + 1].text);
  if (std::ssize(next) == layout.width && width >= layout.width - 1 && layout.separator != ' ' &&
      count_numbers(next) == 0 && is_row_of_units(upper, next))
    return false;
  if (width != layout.width)
    return count_numbers(next) == 0 || width < layout.width / 2 ||
           std::ssize(next) < layout.width - 1;
  const bool names_follow =
      count_numbers(next) == 0 && std::none_of(next.begin() + 1, next.end(), is_missing_cell);
  return names_follow && at + 2 < records.size() &&
         2 * count_numbers(splitter.split(records[at + 2].text)) > width;
}

}  // namespace

std::optional<double> parse_comma_number(std::string_view text) {
  if (text.size() > 64 || text.find(',') == std::string_view::npos) return std::nullopt;
  std::array<char, 64> copy{};
  std::replace_copy(text.begin(), text.end(), copy.begin(), ',', '.');
  return parse_number({copy.data(), text.size()});
}

bool is_missing_cell(std::string_view text) {
  constexpr std::array<std::string_view, 17> kMissingWords = {
      "",   "na",   "n/a",    "nan",     "null",    ".",     "-",     "?",     "<na>",
      "._", "#n/a", "#null!", "#div/0!", "#value!", "#num!", "#ref!", "#name?"};
  if (text.size() > 7) return false;
  const std::string word = lower_case(text);
  // Stata and SAS tell kinds of missing value apart as .a to .z.
  return contains(kMissingWords, word) ||
         (word.size() == 2 && word[0] == '.' && word[1] >= 'a' && word[1] <= 'z');
}

Layout find_layout(std::vector<Record> records, const std::string& source, LayoutHints hints,
                   std::vector<std::string>& notes) {
  std::string_view candidates = hints.separators;
  // Excel's way of stating the separator.
  if (!records.empty() && records[0].text.size() == 5 && records[0].text.starts_with("sep=")) {
    candidates = records[0].text.substr(4);
    records.erase(records.begin());
  }
  require(!records.empty(), "{} is empty", source);
  Layout layout;
  choose_separator(records, candidates, layout);
  CellSplitter splitter(layout.separator);
  std::string_view opening_comment;
  Index skipped = 0;
  for (const Record& record : records) {
    if (is_comment(record.text, layout, splitter)) {
      if (layout.rows.empty()) opening_comment = trimmed(record.text).substr(1);
      ++skipped;
    } else {
      layout.rows.push_back(record);
    }
  }
  require(!layout.rows.empty(), "{} holds no data", source);
  std::size_t first = 0;
  while (hints.may_have_title && is_title(layout.rows, first, layout, splitter)) ++first;
  skipped += static_cast<Index>(first);
  if (first > 0 && std::ssize(splitter.split(layout.rows[first - 1].text)) == layout.width) {
    layout.other_header = fmt::format(
        ". Line {} was taken as the header, and line {} as a title; if the lower one is a row of "
        "units or labels, delete it",
        layout.rows[first].line, layout.rows[first - 1].line);
  }
  layout.rows.erase(layout.rows.begin(), layout.rows.begin() + static_cast<Index>(first));

  const auto& cells = splitter.split(layout.rows[0].text);
  const bool numbers_only = count_numbers(cells) == std::ssize(cells);
  // NumPy writes its header as a comment.
  if (numbers_only && hints.header.value_or(true) && !opening_comment.empty() &&
      std::ssize(splitter.split(opening_comment)) == layout.width) {
    const auto& names = splitter.split(opening_comment);
    layout.header.assign(names.begin(), names.end());
  } else {
    if (hints.square && numbers_only) hints.header = std::ssize(layout.rows) == layout.width + 1;
    if (hints.header ? *hints.header : starts_with_header(layout, source, notes)) {
      const auto& names = splitter.split(layout.rows[0].text);
      layout.header.assign(names.begin(), names.end());
      layout.rows.erase(layout.rows.begin());
    }
  }
  if (skipped > 0)
    notes.push_back(fmt::format("passed over {} comment or title lines of {}", skipped, source));
  return layout;
}

}  // namespace hdsim
