#include "reports/study_tables.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "reports/pivot.h"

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

}  // namespace

Table comparison_table(const std::vector<Comparison>& comparisons, const StudySettings& settings) {
  std::vector<PivotEntry> entries;
  for (const auto& [published, ours, verdict, note] : comparisons) {
    const int printed = static_cast<int>(std::lround(-std::log10(2 * published.rounding)));
    const Mark mark = verdict == Verdict::agrees  ? Mark::none
                      : verdict == Verdict::close ? Mark::close
                                                  : Mark::differs;
    entries.push_back({published.setting,
                       published.method,
                       published.term,
                       published.measure,
                       {with_decimals(ours.value, std::clamp(printed, 3, 4)),
                        with_decimals(published.value, printed), mark}});
  }
  return pivot(entries, settings.report.columns, "Ours (published); ~ marks close and * differs.");
}

Table results_table(const Summary& summary, const std::vector<Headline>& shown) {
  std::vector<PivotEntry> entries;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      for (const auto& [term, measure] : shown) {
        if (const Measured* measured = series.find(term, measure)) {
          entries.push_back({summary.outline.describe(summary.outline.cells[c]), series.label, term,
                             measure, estimate_cell(measured->value, measured->mcse)});
        }
      }
    }
  }
  return pivot(entries, summary.outline.settings.report.columns,
               "Value (Monte Carlo standard error).");
}

Table overview_table(const Summary& summary, const std::vector<Headline>& shown) {
  std::vector<PivotEntry> entries;
  for (const auto& [term, measure] : shown) {
    for (const std::string& label : method_labels(summary.outline)) {
      std::vector<double> values;
      for (const CellSummary& cell : summary.cells) {
        for (const SeriesSummary& series : cell.series) {
          const Measured* measured = series.label == label ? series.find(term, measure) : nullptr;
          if (measured != nullptr && !std::isnan(measured->value))
            values.push_back(measured->value);
        }
      }
      if (values.empty()) continue;
      const auto [least, most] = std::minmax_element(values.begin(), values.end());
      entries.push_back({"default",
                         label,
                         term,
                         measure,
                         {with_decimals(mean_and_error(values).mean, 3),
                          with_decimals(*least, 3) + " to " + with_decimals(*most, 3)}});
    }
  }
  return pivot(entries, "method",
               fmt::format("Mean over the {} cells (least to greatest).", summary.cells.size()));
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
  std::map<std::string, std::map<std::pair<std::string, std::string>, std::vector<MeanAndError>>>
      gaps;
  std::vector<std::string> pairs;
  const bool dependent = cells_share_data(summary.outline);
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    const bool apart = summary.cells.size() > 1 && summary.cells.size() <= kMostCellsApart;
    const std::string where =
        apart ? ", " + summary.outline.describe(summary.outline.cells[c]) : "";
    for (const PairedDifference& paired : summary.cells[c].paired) {
      const std::string pair = paired.method + " - " + paired.against + where;
      if (!gaps.contains(pair)) pairs.push_back(pair);
      auto& list = gaps[pair][{paired.term, paired.measure}];
      if (paired.difference.count > 1) list.push_back(paired.difference);
    }
  }
  for (const std::string& pair : pairs) {
    std::string name = pair;
    for (const Headline& headline : shown) {
      // Spread has no value for one replicate, so squared error stands for it.
      const std::string measure = headline.measure == "empirical_se" || headline.measure == "rmse"
                                      ? "mse"
                                      : headline.measure;
      const std::vector<MeanAndError>& cells = gaps[pair][{headline.term, measure}];
      if (cells.empty()) continue;
      double sum = 0;
      double variance = 0;
      double bound = 0;
      Index higher = 0;
      Index lower = 0;
      for (const MeanAndError& gap : cells) {
        sum += gap.mean;
        variance += gap.mcse * gap.mcse;
        bound += gap.mcse;
        higher += gap.mean > 2 * gap.mcse ? 1 : 0;
        lower += gap.mean < -2 * gap.mcse ? 1 : 0;
      }
      const auto count = static_cast<double>(cells.size());
      table.rows.push_back(
          {{std::exchange(name, "")},
           {headline.term},
           {measure},
           estimate_cell(sum / count, (dependent ? bound : std::sqrt(variance)) / count),
           {std::to_string(higher)},
           {std::to_string(std::ssize(cells) - higher - lower)},
           {std::to_string(lower)}});
    }
  }
  return table;
}

Table timing_table(const Summary& summary) {
  std::vector<PivotEntry> entries;
  for (std::size_t c = 0; c < summary.cells.size(); ++c) {
    for (const SeriesSummary& series : summary.cells[c].series) {
      if (series.finished == 0) continue;
      entries.push_back({summary.outline.describe(summary.outline.cells[c]),
                         series.label,
                         "default",
                         "default",
                         {short_number(series.seconds.mean)}});
    }
  }
  return pivot(entries, "method", "Mean seconds for each data set.");
}

}  // namespace hdsim
