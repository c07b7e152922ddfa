#include "reports/study/print_forms.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/measure_entry.h"
#include "engine/measures/report_names.h"
#include "reports/study/cautions.h"
#include "reports/study/uncertainty.h"
#include "reports/study/wording.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

struct BareNumber {
  const CellOutline* cell = nullptr;
  std::string method{};
  std::string measure{};
  TableCell shown{};
};

/// The numbers of a table, and the caption and notes that stand in for their errors.
struct BareNumbers {
  std::vector<BareNumber> numbers{};
  Table frame{};
};

double largest_error(const Summary& summary, const Headline& headline) {
  double largest = kMissing;
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      if (const Measured* measured = series.find(headline.term, headline.measure))
        largest = std::fmax(largest, measured->mcse);
    }
  }
  return largest;
}

BareNumbers bare_numbers(const Summary& summary, const Wording& words,
                         const std::vector<Headline>& shown, const Table& frame) {
  BareNumbers bare{.frame = frame};
  Cautions cautions(summary);
  std::vector<std::string> errors;
  bool any_bold = false;
  for (const Headline& headline : shown) {
    const double error = largest_error(summary, headline);
    const int decimals =
        decimals_for(measure_named(headline.measure)->rate ? std::clamp(error, 0.001, 0.01) : error,
                     summary.outline.settings.report.digits);
    if (!std::isnan(error)) {
      const double unit = std::pow(10.0, -decimals_for(error) - 1);
      errors.push_back(fmt::format(
          "{} for {}", with_decimals(std::ceil(error / unit) * unit, decimals_for(error) + 1),
          uncapitalised(words.headline(headline))));
    }
    for (std::size_t c = 0; c < summary.cells.size(); ++c) {
      for (const SeriesSummary& series : summary.cells[c].series) {
        const Measured* measured = series.find(headline.term, headline.measure);
        if (measured == nullptr && series.failed < series.finished) continue;
        TableCell cell{.text = "NA", .cautions = Cautions::mark(series)};
        if (measured != nullptr)
          cell = {with_decimals(measured->value, decimals), "",
                  breaks_nominal(*measured) ? Mark::misses : Mark::none,
                  cautions.mark(series.label, *measured)};
        any_bold = any_bold || cell.emphasised();
        bare.numbers.push_back(
            {&summary.outline.cells[c], series.label, words.headline(headline), cell});
      }
    }
  }
  std::string note =
      errors.empty() ? ""
                     : fmt::format("Monte Carlo standard errors are at most {}.", listed(errors));
  if (any_bold)
    note +=
        " Bold marks a value whose 95% interval lies wholly on the wrong side of the nominal "
        "level.";
  if (!note.empty()) bare.frame.notes.push_back(note);
  for (const std::string& caution : cautions.notes(3)) bare.frame.notes.push_back(caution);
  return bare;
}

/// Where a number goes: the labels of its row, and the heading of its column under its measure.
struct NumberPlace {
  std::vector<std::string> row{};
  std::string column{};
};

// Rows and columns come in the order in which they first appear, but a first label's rows stay
// together.
template <typename Place>
Table laid_out(const BareNumbers& bare, std::vector<std::string> headings, const Place& place_of) {
  Table table = bare.frame;
  table.label_columns = headings.size();
  table.spans.resize(headings.size());
  table.header = std::move(headings);
  std::map<std::pair<std::string, std::string>, std::size_t> columns;
  std::map<std::string, std::size_t> groups;
  std::map<std::vector<std::string>, std::size_t> orders;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<TableCell>> rows;
  for (const BareNumber& number : bare.numbers) {
    const NumberPlace place = place_of(number);
    const auto [column, is_new] =
        columns.try_emplace({number.measure, place.column}, table.header.size());
    if (is_new) {
      table.header.push_back(place.column);
      table.spans.push_back(number.measure);
    }
    auto& row = rows[{groups.try_emplace(place.row[0], groups.size()).first->second,
                      orders.try_emplace(place.row, orders.size()).first->second}];
    row.resize(table.header.size());
    for (std::size_t k = 0; k < place.row.size(); ++k) row[k].text = place.row[k];
    row[column->second] = number.shown;
  }
  for (auto& entry : rows)
    table.rows.emplace_back(std::move(entry.second)).resize(table.header.size());
  return table;
}

// The key's name stands above the methods, in line with its values.
Table with_key_across(const BareNumbers& bare, const Outline& outline, const Wording& words,
                      Index key) {
  const bool has_groups = !words.cell(outline.cells.back(), {key}).empty();
  std::vector<std::string> headings{words.key(outline.swept_keys[key])};
  if (has_groups) headings.insert(headings.begin(), "");
  return laid_out(bare, headings, [&](const BareNumber& number) {
    NumberPlace place{{words.method(number.method)}, words.value(number.cell->swept[key])};
    if (has_groups) place.row.insert(place.row.begin(), words.cell(*number.cell, {key}));
    return place;
  });
}

Table with_methods_across(const BareNumbers& bare, const Outline& outline, const Wording& words,
                          bool lettered) {
  const std::vector<std::string> labels = method_labels(outline);
  const auto letter = [&](const std::string& label) {
    return std::string(1, static_cast<char>('A' + position_of(labels, label)));
  };
  Table table = laid_out(bare, {"Setting"}, [&](const BareNumber& number) {
    return NumberPlace{{words.cell(*number.cell)},
                       lettered ? letter(number.method) : words.method(number.method)};
  });
  if (!lettered) return table;
  std::vector<std::string> key;
  for (const std::string& label : labels)
    key.push_back(letter(label) + " is " + words.method(label));
  table.caption += " " + listed(key) + ".";
  return table;
}

}  // namespace

std::vector<Table> print_forms(const Summary& summary, const std::vector<Headline>& shown,
                               const Table& frame) {
  constexpr std::size_t kLetters = 26;
  const Outline& outline = summary.outline;
  const Wording words(summary);
  const BareNumbers bare = bare_numbers(summary, words, shown, frame);
  std::vector<Table> forms;
  for (Index key = 0; key < std::ssize(outline.swept_keys); ++key) {
    Table form = with_key_across(bare, outline, words, key);
    // A key that moves with another would leave most of the table empty.
    if (form.rows.size() * (form.header.size() - form.label_columns) < 2 * bare.numbers.size())
      forms.push_back(std::move(form));
  }
  std::ranges::stable_sort(forms, {}, [](const Table& form) { return form.rows.size(); });
  if (outline.cells.size() == 1) {
    forms.push_back(laid_out(bare, {"Method"}, [&](const BareNumber& number) {
      return NumberPlace{{words.method(number.method)}, ""};
    }));
    forms.back().header = std::exchange(forms.back().spans, {});
    return forms;
  }
  forms.push_back(with_methods_across(bare, outline, words, false));
  if (method_labels(outline).size() <= kLetters)
    forms.push_back(with_methods_across(bare, outline, words, true));
  return forms;
}

}  // namespace hdsim
