#include "reports/study/study_tables.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "engine/measures/measure_names.h"
#include "engine/measures/measure_traits.h"
#include "reports/study/cautions.h"
#include "reports/study/pivot.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostCellsApart = 3;

std::string with_decimals(double value, int decimals) {
  if (std::isnan(value)) return "NA";
  const double unit = std::pow(10.0, -decimals);
  return fmt::format("{:.{}f}", std::abs(value) < unit / 2 ? 0 : value, decimals);
}

// Three decimals, or as many more as the error needs to show.
TableCell estimate_cell(double value, double mcse) {
  if (std::isnan(mcse)) return {short_number(value)};
  const int decimals =
      mcse > 0 ? std::clamp(-static_cast<int>(std::floor(std::log10(mcse))), mcse >= 1 ? 1 : 3, 12)
               : 3;
  return {with_decimals(value, decimals), with_decimals(mcse, decimals)};
}

// Such cells' errors may be correlated, so their sum is then the bound to use.
bool cells_share_data(const Outline& outline) {
  std::set<std::string> data;
  for (const CellOutline& cell : outline.cells)
    data.insert(cell.series[0].definition.find("data")->inline_toml());
  return data.size() < outline.cells.size();
}

Table with_notes(Table table, const Cautions& cautions) {
  table.notes = cautions.notes();
  return table;
}

Table explaining_floor(Table table, const std::vector<Headline>& shown) {
  if (std::any_of(shown.begin(), shown.end(), [](const Headline& headline) {
        return headline.measure == "absolute_bias_floor";
      })) {
    table.notes.emplace_back(
        "absolute_bias_floor is the absolute_bias that Monte Carlo error alone would give.");
  }
  return table;
}

// The count of a mishap is absent where there was none, and that is a zero.
std::optional<Measured> measure_or_zero(const SeriesSummary& series, const Headline& headline) {
  if (const Measured* measured = series.find(headline.term, headline.measure)) return *measured;
  if (!measure_traits(headline.measure).occasional || series.finished == series.failed)
    return std::nullopt;
  return Measured{.value = 0, .mcse = 0, .failed_fits = series.failed};
}

bool always_failed(const SeriesSummary& series) {
  return series.failed > 0 && series.failed == series.finished;
}

/// One pair of methods' differences in one measure, over the cells of a row.
struct Gaps {
  std::vector<MeanAndError> cells{};
  std::vector<std::pair<const SeriesSummary*, const Measured*>> sources{};
};

std::vector<TableCell> gap_cells(const Gaps& gaps, bool dependent, Cautions& cautions) {
  double sum = 0;
  double variance = 0;
  double bound = 0;
  Index higher = 0;
  Index lower = 0;
  for (const MeanAndError& gap : gaps.cells) {
    sum += gap.mean;
    variance += gap.mcse * gap.mcse;
    bound += gap.mcse;
    higher += gap.mean > 2 * gap.mcse ? 1 : 0;
    lower += gap.mean < -2 * gap.mcse ? 1 : 0;
  }
  const auto count = static_cast<double>(gaps.cells.size());
  TableCell mean = estimate_cell(sum / count, (dependent ? bound : std::sqrt(variance)) / count);
  for (const auto& [series, measured] : gaps.sources)
    mean.cautions = joined_marks(mean.cautions, cautions.mark(series->label, *measured));
  return {mean,
          {std::to_string(higher)},
          {std::to_string(std::ssize(gaps.cells) - higher - lower)},
          {std::to_string(lower)}};
}

// Spread has no value for one replicate, so squared error stands for it.
std::string paired_measure(const Headline& headline) {
  return headline.measure == "empirical_se" || headline.measure == "rmse" ? "mse"
                                                                          : headline.measure;
}

}  // namespace

Table comparison_table(const std::vector<Comparison>& comparisons, const Summary& summary) {
  Cautions cautions(summary);
  std::vector<PivotEntry> entries;
  for (const auto& [published, ours, verdict, note] : comparisons) {
    const int printed = static_cast<int>(std::lround(-std::log10(2 * published.rounding)));
    const Mark mark = verdict == Verdict::agrees  ? Mark::none
                      : verdict == Verdict::close ? Mark::close
                                                  : Mark::differs;
    entries.push_back(
        {published.setting,
         published.method,
         published.term,
         published.measure,
         {with_decimals(ours.value, std::clamp(printed, 3, 4)),
          with_decimals(published.value, printed), mark, cautions.mark(published.method, ours)}});
  }
  return with_notes(pivot(entries, summary.outline.settings.report.columns,
                          "Ours (published); ~ marks close and * differs."),
                    cautions);
}

Table results_table(const Summary& summary, const std::vector<Headline>& shown) {
  Cautions cautions(summary);
  std::vector<PivotEntry> entries;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      for (const Headline& headline : shown) {
        const std::optional<Measured> measured = measure_or_zero(series, headline);
        if (!measured && !always_failed(series)) continue;
        TableCell cell =
            measured ? estimate_cell(measured->value, measured->mcse) : TableCell{"NA"};
        cell.cautions = measured ? cautions.mark(series.label, *measured) : Cautions::mark(series);
        entries.push_back({summary.outline.describe(summary.outline.cells[c]), series.label,
                           headline.term, headline.measure, cell});
      }
    }
  }
  return explaining_floor(with_notes(pivot(entries, summary.outline.settings.report.columns,
                                           "Value (Monte Carlo standard error)."),
                                     cautions),
                          shown);
}

Table overview_table(const Summary& summary, const std::vector<Headline>& shown) {
  Cautions cautions(summary);
  std::vector<PivotEntry> entries;
  bool some_fewer = false;
  for (const Headline& headline : shown) {
    for (const std::string& label : method_labels(summary.outline)) {
      std::vector<double> values;
      std::string marks;
      bool never_fitted = true;
      for (const CellSummary& cell : summary.cells) {
        for (const SeriesSummary& series : cell.series) {
          if (series.label != label) continue;
          const std::optional<Measured> measured = measure_or_zero(series, headline);
          marks = joined_marks(marks,
                               measured ? cautions.mark(label, *measured) : Cautions::mark(series));
          never_fitted = never_fitted && series.failed == series.finished;
          if (measured && !std::isnan(measured->value)) values.push_back(measured->value);
        }
      }
      if (values.empty() && (!never_fitted || marks.empty())) continue;
      TableCell cell{.text = with_decimals(mean_and_error(values).mean, 3), .cautions = marks};
      if (!values.empty()) {
        const auto [least, most] = std::minmax_element(values.begin(), values.end());
        cell.aside = with_decimals(*least, 3) + " to " + with_decimals(*most, 3);
        if (values.size() < summary.cells.size()) {
          cell.aside += fmt::format("; {} of {} cells", values.size(), summary.cells.size());
          some_fewer = true;
        }
      }
      entries.push_back({"default", label, headline.term, headline.measure, cell});
    }
  }
  const std::string caption =
      some_fewer
          ? "Mean over the cells that gave a value (least to greatest; how many, if not all)."
          : fmt::format("Mean over the {} cells (least to greatest).", summary.cells.size());
  return explaining_floor(with_notes(pivot(entries, "method", caption), cautions), shown);
}

Table paired_table(const Summary& summary, const std::vector<Headline>& shown) {
  Table table{
      .caption =
          "Differences on the same replicates, averaged over a row's cells (Monte Carlo standard "
          "error). The last "
          "columns count the cells where a method is higher by more than two standard errors.",
      .header = {"first - second", "term", "measure", "difference", "first higher", "unclear",
                 "second higher"},
      .label_columns = 3};
  std::map<std::string, std::map<std::pair<std::string, std::string>, Gaps>> gaps;
  std::set<std::pair<std::string, std::string>> wanted;
  for (const Headline& headline : shown) wanted.emplace(headline.term, paired_measure(headline));
  std::vector<std::string> pairs;
  const bool dependent = cells_share_data(summary.outline);
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    const bool apart = summary.cells.size() > 1 && summary.cells.size() <= kMostCellsApart;
    const std::string where =
        apart ? ", " + summary.outline.describe(summary.outline.cells[c]) : "";
    for (const PairedDifference& paired : summary.cells[c].paired) {
      const std::string pair = paired.method + " - " + paired.against + where;
      if (!gaps.contains(pair)) pairs.push_back(pair);
      Gaps& own = gaps[pair][{paired.term, paired.measure}];
      if (!wanted.contains({paired.term, paired.measure})) continue;
      if (paired.difference.count > 1) own.cells.push_back(paired.difference);
      for (const SeriesSummary& series : summary.cells[c].series) {
        const bool involved = series.label == paired.method || series.label == paired.against;
        if (const Measured* measured =
                involved ? series.find(paired.term, paired.measure) : nullptr)
          own.sources.emplace_back(&series, measured);
      }
    }
  }
  Cautions cautions(summary);
  for (const std::string& pair : pairs) {
    std::string name = pair;
    for (const Headline& headline : shown) {
      const std::string measure = paired_measure(headline);
      const Gaps& own = gaps[pair][{headline.term, measure}];
      if (own.cells.empty()) continue;
      auto& row = table.rows.emplace_back(
          std::vector<TableCell>{{std::exchange(name, "")}, {headline.term}, {measure}});
      for (TableCell& cell : gap_cells(own, dependent, cautions)) row.push_back(std::move(cell));
    }
  }
  return with_notes(std::move(table), cautions);
}

Table timing_table(const Summary& summary) {
  std::vector<PivotEntry> entries;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      if (series.finished == 0) continue;
      entries.push_back(
          {summary.outline.describe(summary.outline.cells[c]),
           series.label,
           "default",
           "default",
           {.text = short_number(series.seconds.mean), .cautions = Cautions::mark(series)}});
    }
  }
  return with_notes(pivot(entries, "method", "Mean seconds for each data set."), Cautions(summary));
}

}  // namespace hdsim
