#include "scenarios/files/header_row.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "support/base/note.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

double cell_number(std::string_view cell) {
  if (const std::optional<double> value = parse_number(cell)) return *value;
  return parse_comma_number(cell).value_or(kMissing);
}

bool is_fraction(double value) { return std::isfinite(value) && value != std::floor(value); }

bool rises(const std::vector<double>& values) {
  return std::adjacent_find(values.begin(), values.end(),
                            [](double a, double b) { return !(a < b); }) == values.end();
}

/// How a first line of numbers differs from the lines below it.
struct Contrast {
  Index rows = 0;
  double fractions = 0;  ///< The share of the cells below that are not whole.
  double outside = 0;    ///< The share of columns whose first number lies well outside the rest.
  bool others_rise = false;
};

Contrast contrast_with_rest(const std::vector<double>& first, const Layout& layout) {
  constexpr Index kSampledRows = 40;
  constexpr std::size_t kSampledColumns = 200;
  const std::size_t width = std::min(first.size(), kSampledColumns);
  std::vector<double> low(width, kInfinity);
  std::vector<double> high(width, -kInfinity);
  Contrast contrast{.rows = std::min(kSampledRows, std::ssize(layout.rows) - 1)};
  CellSplitter splitter(layout.separator);
  for (Index row = 1; row <= contrast.rows; ++row) {
    const auto& cells = splitter.split(layout.rows[row].text);
    std::vector<double> values;
    for (std::size_t j = 0; j < std::min(width, cells.size()); ++j) {
      values.push_back(cell_number(cells[j]));
      low[j] = std::fmin(low[j], values[j]);
      high[j] = std::fmax(high[j], values[j]);
      if (is_fraction(values[j]))
        contrast.fractions += 1 / static_cast<double>(width * contrast.rows);
    }
    contrast.others_rise = contrast.others_rise || rises(values);
  }
  for (std::size_t j = 0; j < width; ++j) {
    const double margin = (high[j] - low[j]) / 2;
    if (first[j] < low[j] - margin || first[j] > high[j] + margin)
      contrast.outside += 1 / static_cast<double>(width);
  }
  return contrast;
}

// Gene identifiers, wavelengths and the 0, 1, 2, ... of pandas are names that look like data.
bool numbers_are_names(const std::vector<double>& first, bool digits, const Layout& layout,
                       const std::string& place, std::vector<std::string>& notes) {
  const Contrast rest = contrast_with_rest(first, layout);
  const bool distinct = std::set(first.begin(), first.end()).size() == first.size();
  const bool enough = rest.rows >= 5;
  const bool alone_whole = enough && digits && first.size() >= 2 && rest.fractions > 0.6;
  const bool apart = enough && rest.outside >= 0.5;
  const bool counts_up = digits && first.size() >= 4 && first[0] <= 1 &&
                         first.back() - first[0] == static_cast<double>(first.size() - 1);
  const bool alone_rising = rises(first) && !rest.others_rise && (first.size() >= 8 || counts_up);
  if (alone_whole && distinct && (apart || alone_rising)) {
    notes.push_back(place +
                    " holds whole numbers unlike the rows below, and is taken as the "
                    "header; if it is data, pass ‹header› no");
    return true;
  }
  if (apart || alone_rising || (alone_whole && distinct && first.size() >= 3)) {
    notes.push_back(
        Note::warning(
            place + " is read as data, but is unlike the rows below and may be a header; say which "
                    "with ‹header› yes or ‹header› no")
            .line());
  } else {
    notes.push_back(place +
                    " holds numbers, and is read as data; if it is a header, pass ‹header› yes");
  }
  return false;
}

bool is_unit(std::string_view cell) {
  constexpr std::array<std::string_view, 30> kUnits = {
      "kg", "g",   "mg",   "cm",    "mm",   "m",    "km",    "ml",    "l",    "s",
      "ms", "h",   "min",  "sec",   "days", "yr",   "years", "mmhg",  "bpm",  "ppm",
      "pa", "kpa", "unit", "units", "au",   "a.u.", "lb",    "count", "degc", "\xC2\xB0\x63"};
  return cell.starts_with('(') || cell.starts_with('[') || cell == "%" ||
         (cell.size() <= 8 && cell.find('/') != std::string_view::npos) ||
         contains(kUnits, lower_case(cell));
}

}  // namespace

bool starts_with_header(const Layout& layout, const std::string& source,
                        std::vector<std::string>& notes) {
  CellSplitter splitter(layout.separator);
  const auto& cells = splitter.split(layout.rows[0].text);
  std::vector<double> numbers;
  Index words = 0;
  for (const std::string_view cell : cells) {
    const double value = cell_number(cell);
    if (!std::isnan(value)) numbers.push_back(value);
    if (std::isnan(value) && !is_missing_cell(cell)) ++words;
  }
  const std::string place = fmt::format("{}, line {}", source, layout.rows[0].line);
  if (numbers.size() == cells.size()) {
    return numbers_are_names(numbers, std::all_of(cells.begin(), cells.end(), is_digits), layout,
                             place, notes);
  }
  const bool like_data =
      !rises(numbers) && (std::any_of(numbers.begin(), numbers.end(), is_fraction) ||
                          2 * std::set(numbers.begin(), numbers.end()).size() <= numbers.size());
  // Numbers and missing cells alone are a row of data, unless the gap is the corner of a header.
  if (words == 0 && !numbers.empty() && !cells[0].empty() && (like_data || !cells.back().empty()))
    return false;
  if (like_data && 2 * numbers.size() > cells.size()) {
    notes.push_back(
        Note::warning(place +
                      " is taken as the header, but is mostly numbers and may be data; say which "
                      "with ‹header› yes or ‹header› no")
            .line());
  }
  return true;
}

bool is_row_of_units(const std::vector<std::string>& upper,
                     const std::vector<std::string_view>& lower) {
  return std::set(upper.begin(), upper.end()).size() == upper.size() &&
         2 * std::count_if(lower.begin(), lower.end(), is_unit) > std::ssize(lower);
}

void realign_header(Layout& layout, Index width, bool named_rows, const std::string& source,
                    std::vector<std::string>& notes) {
  std::vector<std::string>& header = layout.header;
  if (width < 2 || std::ssize(header) != width || !header.back().empty() || header[0].empty() ||
      is_identifier_name(header[0]))
    return;
  CellSplitter splitter(layout.separator);
  std::set<std::string> labels;
  bool row_numbers = true;
  std::size_t filled = 0;
  for (const Record& row : layout.rows) {
    const auto& cells = splitter.split(row.text);
    // Row names are distinct, and are words or whole numbers.
    if (is_fraction(cell_number(cells[0])) || !labels.emplace(cells[0]).second) return;
    row_numbers = row_numbers && cells[0] == std::to_string(labels.size());
    if (std::ssize(cells) >= width && !cells[width - 1].empty()) ++filled;
  }
  if (2 * filled <= layout.rows.size()) return;
  require(row_numbers || named_rows,
          "{}: the last column has no name and the first looks like row names, so every name may "
          "be one column off, as when a spreadsheet saves a file from R's write.table. Move the "
          "header one cell to the right, or name the last column",
          source);
  header.pop_back();
  notes.push_back(
      Note::warning(
          fmt::format(
              "the last column of {} has no name and the first holds row names, so each name was "
              "moved one column to the right; if '{}' does name the first column, name the last "
              "one too",
              source, shortened(header[0], 40)))
          .line());
}

bool is_identifier_name(std::string_view name) {
  constexpr std::array<std::string_view, 18> kNames = {
      "id",   "iid",    "fid", "eid",   "sample", "subject", "patient", "participant", "individual",
      "case", "record", "row", "index", "obs",    "mrn",     "barcode", "identifier",  "seqn"};
  const std::string lower = lower_case(name);
  if (contains(kNames, lower) || lower.starts_with("id_")) return true;
  for (const std::string_view ending : {"id", "no", "number"}) {
    if (!lower.ends_with(ending) || lower.size() == ending.size()) continue;
    std::string_view stem = std::string_view(lower).substr(0, lower.size() - ending.size());
    const bool spaced = contains(std::string_view("_. -"), stem.back());
    if (spaced) stem.remove_suffix(1);
    if (contains(kNames, stem) || (spaced && ending == "id")) return true;
  }
  // As in MouseID, but not in the gene BID.
  return name.size() > 2 && (name.ends_with("ID") || name.ends_with("Id")) &&
         name[name.size() - 3] >= 'a' && name[name.size() - 3] <= 'z';
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace hdsim
