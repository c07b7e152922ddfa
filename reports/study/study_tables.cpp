#include "reports/study/study_tables.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "reports/study/cautions.h"
#include "reports/study/gaps.h"
#include "reports/study/pivot.h"
#include "reports/study/print_forms.h"
#include "reports/study/uncertainty.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostCellsApart = 3;

// The count of a mishap is absent where there was none, and that is a zero.
std::optional<Measured> measure_or_zero(const SeriesSummary& series, const Headline& headline) {
  if (const Measured* measured = series.find(headline.term, headline.measure)) return *measured;
  if (!measure_named(headline.measure)->occasional || series.finished == series.failed)
    return std::nullopt;
  return Measured{.measure = headline.measure,
                  .value = 0,
                  .mcse = 0,
                  .replicates = series.finished - series.failed,
                  .failed_fits = series.failed};
}

bool always_failed(const SeriesSummary& series) {
  return series.failed > 0 && series.failed == series.finished;
}

std::vector<TableCell> gap_cells(const std::vector<CellGap>& gaps, const Outline& outline,
                                 Cautions& cautions) {
  const MeanGap gap = mean_gap(gaps);
  TableCell mean = estimate_cell(gap.mean, gap.mcse, outline.settings.report.digits);
  for (const CellGap& cell : gaps) {
    mean.cautions = joined_marks(mean.cautions, cautions.mark(cell.first.series->label, *cell.own));
    mean.cautions =
        joined_marks(mean.cautions, cautions.mark(cell.second.series->label, *cell.other));
  }
  return {mean,
          {std::to_string(gap.higher)},
          {std::to_string(std::ssize(gaps) - gap.higher - gap.lower)},
          {std::to_string(gap.lower)}};
}

std::vector<Headline> paired_headlines(const std::vector<Headline>& shown) {
  std::vector<Headline> paired;
  for (Headline headline : shown) {
    const std::string_view stand_in = measure_named(headline.measure)->paired_as;
    if (!stand_in.empty()) headline.measure = stand_in;
    if (measure_named(headline.measure)->paired && !contains(paired, headline))
      paired.push_back(headline);
  }
  return paired;
}

void add_paired_rows(const Summary& summary, const Wording& words,
                     const std::vector<std::string>& labels, const std::vector<Headline>& shown,
                     Cautions& cautions, Table& table) {
  const MethodPair pair(summary, labels[0], labels[1]);
  const bool apart = pair.cells().size() > 1 && pair.cells().size() <= kMostCellsApart;
  for (std::size_t k = 0; k < (apart ? pair.cells().size() : 1); ++k) {
    const std::string name = words.method(labels[0]) + " − " + words.method(labels[1]) +
                             (apart ? ", " + words.cell_for(labels, pair.cells()[k]) : "");
    for (const Headline& headline : shown) {
      std::vector<CellGap> gaps = pair.gaps(headline);
      std::erase_if(gaps, [&](const CellGap& cell) {
        return cell.gap.count < 2 || (apart && cell.first.cell != pair.cells()[k]);
      });
      if (gaps.empty()) continue;
      auto& row =
          table.rows.emplace_back(std::vector<TableCell>{{name}, {words.headline(headline)}});
      for (TableCell& cell : gap_cells(gaps, summary.outline, cautions))
        row.push_back(std::move(cell));
    }
  }
}

// A column can hold two kinds of discovery, and the table must then say which is whose.
Table explaining_measures(Table table, const Summary& summary, const std::vector<Headline>& shown) {
  if (std::ranges::count(shown, "absolute_bias_floor", &Headline::measure) > 0) {
    table.notes.emplace_back(
        "The bias by chance alone is what Monte Carlo error would give a method with no bias.");
  }
  const Wording words(summary);
  std::vector<std::string> testing;
  bool selecting = false;
  for (const Headline& headline : shown) {
    if (headline.measure != "fdr" && headline.measure != "discovered") continue;
    for (const CellSummary& cell : summary.cells) {
      for (const SeriesSummary& series : cell.series) {
        const Measured* measured = series.find(headline.term, headline.measure);
        if (measured == nullptr) continue;
        selecting = selecting || !measured->of_tests;
        if (measured->of_tests && !contains(testing, words.method(series.label)))
          testing.push_back(words.method(series.label));
      }
    }
  }
  if (selecting && !testing.empty()) {
    table.notes.push_back(fmt::format(
        "The discoveries of {} are those of Benjamini and Hochberg's rule at {}. The others make "
        "their own selection.",
        listed(testing), summary.outline.settings.report.fdr_level));
  }
  return table;
}

Table table_of_measures(Table table, const std::string& name, const Cautions& cautions,
                        const Summary& summary, const std::vector<Headline>& shown) {
  const std::string& errors = summary.outline.settings.report.errors;
  const Table frame{.caption = table.caption.substr(0, table.caption.find('.') + 1), .name = name};
  for (Table& form : errors == "cells" ? std::vector<Table>() : print_forms(summary, shown, frame))
    table.print_forms.push_back(explaining_measures(std::move(form), summary, shown));
  table.prefers_print_form = errors == "note";
  return explaining_measures(finished_table(std::move(table), name, cautions), summary, shown);
}

// With `joined`, a term and its measure make one heading.
std::vector<PivotEntry> cell_entries(const Summary& summary, const std::vector<Headline>& shown,
                                     bool joined, Cautions& cautions) {
  const Wording words(summary);
  const StudySettings& settings = summary.outline.settings;
  std::vector<PivotEntry> entries;
  for (const Headline& headline : shown) {
    for (std::size_t c = 0; c < summary.cells.size(); ++c) {
      const CellOutline& outline = summary.outline.cells[c];
      for (std::size_t s = 0; s < outline.series.size(); ++s) {
        const SeriesSummary& series = summary.cells[c].series[s];
        const std::optional<Measured> measured = measure_or_zero(series, headline);
        if (!measured && !always_failed(series)) continue;
        TableCell cell =
            measured ? measured_cell(*measured, settings.report.digits) : TableCell{"NA"};
        cell.cautions = measured ? cautions.mark(series.label, *measured) : Cautions::mark(series);
        if (measured) mark_miss(*measured, cell);
        entries.push_back({words.cell(outline),
                           words.method(series.label),
                           joined ? "" : words.term(headline.term),
                           joined ? words.headline(headline) : words.measure(headline),
                           cell,
                           {static_cast<Index>(c), static_cast<Index>(s)}});
      }
    }
  }
  return entries;
}

}  // namespace

Table finished_table(Table table, const std::string& name, const Cautions& cautions) {
  bool intervals = false;
  bool errors = false;
  bool arrows = false;
  for (const auto& row : table.rows) {
    for (const TableCell& cell : row) {
      intervals = intervals || cell.interval;
      errors = errors || (!cell.interval && !cell.aside.empty());
      arrows = arrows || cell.cautions.starts_with("↑") || cell.cautions.starts_with("↓");
    }
  }
  if (intervals) {
    table.caption += " Square brackets hold 95% Wilson intervals";
    table.caption += errors ? ", and round ones Monte Carlo standard errors." : ".";
  } else if (errors && !table.explains_brackets) {
    table.caption += " Brackets hold Monte Carlo standard errors.";
  }
  if (arrows) {
    table.notes.emplace_back(
        "↑ ↓ The 95% interval lies above or below the nominal value. Bold marks too many errors or "
        "too little coverage.");
  }
  for (const std::string& note : cautions.notes()) table.notes.push_back(note);
  table.name = name;
  return table;
}

Table comparison_table(const std::vector<Comparison>& comparisons, const Summary& summary,
                       const std::string& across) {
  const Wording words(summary);
  const ReportSettings& report = summary.outline.settings.report;
  Cautions cautions(summary);
  std::vector<PivotEntry> entries;
  for (const Comparison& comparison : comparisons) {
    const PublishedValue& published = comparison.published;
    const Measured& ours = comparison.ours;
    const Verdict verdict = comparison.verdict;
    const int printed = static_cast<int>(std::lround(-std::log10(2 * published.rounding)));
    const Mark mark = verdict == Verdict::differs ? Mark::differs
                      : verdict == Verdict::close ? Mark::close
                                                  : Mark::none;
    const int decimals =
        report.digits ? static_cast<int>(*report.digits) : std::clamp(printed, 3, 4);
    entries.push_back(
        {words.setting(published.setting),
         words.method(published.method),
         words.term(published.term),
         words.measure({published.term, published.measure}),
         {with_decimals(ours.value, decimals), with_decimals(published.value, printed), mark,
          (verdict == Verdict::unclear ? "?" : "") + cautions.mark(published.method, ours)},
         {position_of(report.settings, published.setting),
          position_of(report.methods, published.method)}});
  }
  Table table = pivot(entries, across, "Our values, with the published ones in brackets.");
  table.explains_brackets = true;
  table.notes = {
      "~ Close to the published value, but beyond Monte Carlo error. ? Too noisy to tell. * "
      "Differs."};
  if (std::ranges::any_of(comparisons, [](const Comparison& row) { return row.spread.draws > 1; }))
    table.notes.emplace_back("Ours are means over several draws of the coefficients.");
  return finished_table(std::move(table), "published", cautions);
}

Table draws_table(const std::vector<Comparison>& comparisons, const Summary& summary) {
  const Wording words(summary);
  std::vector<PivotEntry> entries;
  for (const Comparison& comparison : comparisons) {
    const PublishedValue& published = comparison.published;
    const DrawSpread& spread = comparison.spread;
    if (spread.draws < 2) continue;
    entries.push_back({words.setting(published.setting),
                       words.method(published.method),
                       words.term(published.term),
                       words.measure({published.term, published.measure}),
                       {with_decimals(spread.sd, 3), with_decimals(spread.least, 3) + " to " +
                                                         with_decimals(spread.greatest, 3)}});
  }
  if (entries.empty()) return {};
  Table table =
      pivot(entries, summary.outline.settings.report.columns,
            "The standard deviation between draws of the coefficients, beyond Monte Carlo "
            "error. The verdicts allow for it. Brackets hold the least and the greatest "
            "of the draws' values.");
  table.name = "draws";
  return table;
}

Table results_table(const Summary& summary, const std::vector<Headline>& shown) {
  Cautions cautions(summary);
  Table table = pivot(cell_entries(summary, shown, false, cautions),
                      summary.outline.settings.report.columns, "All the measures.");
  return table_of_measures(std::move(table), "results", cautions, summary, shown);
}

Table main_table(const Summary& summary, const std::vector<Headline>& shown) {
  Cautions cautions(summary);
  const std::string& across = summary.outline.settings.report.columns;
  Table table = pivot(cell_entries(summary, shown, true, cautions),
                      across == "term" ? "measure" : across, "The main measures.");
  return table_of_measures(std::move(table), "main", cautions, summary, shown);
}

Table overview_table(const Summary& summary, const std::vector<Headline>& shown) {
  const Wording words(summary);
  Cautions cautions(summary);
  std::vector<PivotEntry> entries;
  bool some_fewer = false;
  for (const Headline& headline : shown) {
    for (const std::string& label : method_labels(summary.outline)) {
      std::vector<double> values;
      std::vector<double> errors;
      std::string marks;
      bool never_fitted = true;
      for (const PlacedSeries& placed : distinct_series(summary, label)) {
        const SeriesSummary& series = *placed.summary;
        const std::optional<Measured> measured = measure_or_zero(series, headline);
        marks = joined_marks(marks,
                             measured ? cautions.mark(label, *measured) : Cautions::mark(series));
        never_fitted = never_fitted && series.failed == series.finished;
        if (!measured || std::isnan(measured->value)) continue;
        values.push_back(measured->value);
        errors.push_back(measured->mcse);
      }
      if (values.empty() && (!never_fitted || marks.empty())) continue;
      // A rate keeps one number of decimals along its row.
      const double error = !measure_named(headline.measure)->rate ? mean_and_error(errors).mean
                           : headline.term == kNoise              ? 0.005
                                                                  : 0.05;
      const int decimals = decimals_for(error, summary.outline.settings.report.digits);
      TableCell cell{.text = with_decimals(mean_and_error(values).mean, decimals),
                     .cautions = marks};
      if (!values.empty()) {
        const auto [least, most] = std::minmax_element(values.begin(), values.end());
        cell.aside = with_decimals(*least, decimals) + " to " + with_decimals(*most, decimals);
        if (values.size() < summary.cells.size()) {
          cell.aside += fmt::format("; {} settings", values.size());
          some_fewer = true;
        }
      }
      entries.push_back({"",
                         words.method(label),
                         "",
                         words.headline(headline),
                         cell,
                         {0, position_of(method_labels(summary.outline), label)}});
    }
  }
  const std::string caption =
      some_fewer
          ? fmt::format(
                "Means over the distinct settings that gave a value. Brackets hold the least and "
                "the greatest, and how many settings, if not all {}.",
                summary.cells.size())
          : fmt::format("Means over the {} settings. Brackets hold the least and the greatest.",
                        summary.cells.size());
  Table table = pivot(entries, "method", caption);
  // A terminal that cannot show every column should rather lose a measure than a method.
  if (!fits_terminal(table)) table = pivot(entries, "measure", caption);
  table.explains_brackets = true;
  return explaining_measures(finished_table(std::move(table), "overview", cautions), summary,
                             shown);
}

Table paired_table(const Summary& summary, const std::vector<Headline>& shown) {
  const Wording words(summary);
  Table table{
      .caption =
          "Differences between methods on the same replicates, averaged over settings. The last "
          "columns count the settings in which a method is higher beyond Monte Carlo error.",
      .header = {"First − second", "Measure", "Difference", "First higher", "Unclear",
                 "Second higher"},
      .label_columns = 2};
  const std::vector<std::string> labels = method_labels(summary.outline);
  Cautions cautions(summary);
  for (std::size_t a = 0; a < labels.size(); ++a) {
    for (std::size_t b = a + 1; b < labels.size(); ++b)
      add_paired_rows(summary, words, {labels[a], labels[b]}, paired_headlines(shown), cautions,
                      table);
  }
  return finished_table(std::move(table), "paired", cautions);
}

Table timing_table(const Summary& summary) {
  const Wording words(summary);
  std::vector<PivotEntry> entries;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      if (series.finished == 0) continue;
      entries.push_back(
          {words.cell(summary.outline.cells[c]),
           words.method(series.label),
           "",
           "",
           {.text = with_decimals(series.seconds.mean,
                                  std::min(decimals_for(series.seconds.mean / 10), 6)),
            .cautions = Cautions::mark(series)}});
    }
  }
  return finished_table(pivot(entries, "method", "Mean seconds for each data set."), "timing",
                        Cautions(summary));
}

}  // namespace hdsim
