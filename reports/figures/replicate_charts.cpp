#include "reports/figures/replicate_charts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "reports/figures/chart_maker.h"
#include "reports/figures/many_points.h"
#include "reports/study/uncertainty.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kMostReplicatesRead = 1000;

// As many cells as fit, in their order. If some must go, those with the greatest score stay.
template <typename Score>
Indices worst_cells(const Summary& summary, std::size_t count, const Score& score) {
  std::vector<double> scores;
  for (const CellSummary& cell : summary.cells) {
    double worst = -kInfinity;
    for (const SeriesSummary& series : cell.series) worst = std::fmax(worst, score(series));
    scores.push_back(worst);
  }
  Indices cells = descending_order(scores);
  cells.resize(std::min(cells.size(), std::max<std::size_t>(count, 1)));
  std::sort(cells.begin(), cells.end());
  return cells;
}

template <typename Visit>
void each_row(const Store& store, const CellOutline& cell, const Series& series,
              const Visit& visit) {
  store.each_outcome(series.key, std::min(cell.replicates, kMostReplicatesRead),
                     [&](const Outcome& outcome) {
                       check_cancelled();
                       for (Index row = 0; row < outcome.result.size(); ++row)
                         visit(outcome.result, row);
                     });
}

const Measured* zip_coverage(const SeriesSummary& series) {
  const Measured* signals = series.find("signals", "coverage");
  return signals != nullptr && signals->replicates > 0 ? signals : series.find("noise", "coverage");
}

// Each interval is centred on its truth, and sorted by how many half-lengths it is away from it.
Panel zip_panel(const Store& store, const CellOutline& cell, const Series& series, bool nulls) {
  constexpr std::size_t kMostDrawn = 200;
  std::vector<ChartPoint> intervals;
  each_row(store, cell, series, [&](const Result& result, Index row) {
    const double low = result.get(row, Field::lower) - result.get(row, Field::truth);
    const double high = result.get(row, Field::upper) - result.get(row, Field::truth);
    if (result.terms()[row].kind == TermKind::column &&
        (result.get(row, Field::null_true) == 1) == nulls && high > low &&
        std::isfinite(high - low))
      intervals.push_back({std::abs(low + high) / (high - low), (low + high) / 2, low, high});
  });
  if (intervals.empty()) return {};
  std::ranges::sort(intervals, {}, &ChartPoint::x);
  Panel panel{.series = {{"Covers", 6}, {"Misses", 3}}};
  const std::size_t drawn = std::min(intervals.size(), kMostDrawn);
  for (std::size_t k = 0; k < drawn; ++k) {
    const double share = (static_cast<double>(k) + 0.5) / static_cast<double>(drawn);
    const ChartPoint& own =
        intervals[static_cast<std::size_t>(share * static_cast<double>(intervals.size()))];
    panel.series[own.x <= 1 ? 0 : 1].points.push_back({100 * share, own.y, own.low, own.high});
  }
  return panel;
}

void add_zip(ChartMaker& maker, const Store& store) {
  const Summary& summary = *maker.summary;
  const Indices cells =
      worst_cells(summary, 8 / maker.labels.size(), [](const SeriesSummary& series) {
        return zip_coverage(series) != nullptr ? -zip_coverage(series)->value : kMissing;
      });
  Chart chart{.name = "zip",
              .caption =
                  "Zip plot of the signals' confidence intervals, or with no signals the nulls'. "
                  "They are centred on the truth and "
                  "sorted by their distance from it, so those that miss should all lie above the "
                  "dashed line.",
              .kind = ChartKind::zip,
              .x_label = "Interval less the true value",
              .y_label = "Centile of distance",
              .reference = 0};
  if (cells.size() < summary.cells.size()) chart.caption += " Shown where coverage is lowest.";
  for (const Index c : cells) {
    const CellOutline& cell = summary.outline.cells[c];
    for (std::size_t s = 0; s < cell.series.size(); ++s) {
      const SeriesSummary& series = summary.cells[c].series[s];
      const Measured* coverage = zip_coverage(series);
      if (coverage == nullptr) continue;
      Panel& panel = chart.panels.emplace_back(
          zip_panel(store, cell, cell.series[s], coverage->term == "noise"));
      panel.title = fmt::format("{}\n{}{}: {:.0f}% cover", maker.words.cell(cell),
                                maker.words.method(series.label), Cautions::mark(series),
                                100 * coverage->value);
      panel.labels = {{.y = 100 * coverage->nominal}};
    }
  }
  maker.keep(std::move(chart), false);
}

void add_quantiles(ChartMaker& maker, const Store& store) {
  constexpr std::size_t kMostTogether = 6;
  const Summary& summary = *maker.summary;
  const bool apart = maker.labels.size() > kMostTogether;
  const std::string rejection = rejection_name(summary.outline.settings.levels[0]);
  const Indices cells = worst_cells(summary, apart ? 1 : 6, [&](const SeriesSummary& series) {
    double size = series.find("noise", rejection) != nullptr
                      ? series.find("noise", rejection)->value
                      : kMissing;
    for (const auto& [term, tests] : series.tests) {
      if (std::isnan(size) && tests.null_true && series.find(term, rejection) != nullptr)
        size = series.find(term, rejection)->value;
    }
    return size;
  });
  Chart chart{.name = "null-p-values",
              .caption =
                  "QQ plot of the p-values of true null hypotheses, over all replicates. Points "
                  "above the diagonal are too small, and "
                  "the scale ends at 10.",
              .kind = ChartKind::scatter,
              .x_label = "Expected −log₁₀ p",
              .y_label = "Observed −log₁₀ p",
              .diagonal = true};
  if (cells.size() < summary.cells.size()) chart.caption += " Shown where size is greatest.";
  for (const Index c : cells) {
    const CellOutline& cell = summary.outline.cells[c];
    if (apart && summary.cells.size() > 1)
      chart.caption += " Setting: " + maker.words.cell(cell) + ".";
    chart.panels.push_back({.title = maker.words.cell(cell)});
    for (std::size_t s = 0; s < cell.series.size(); ++s) {
      const Series& series = cell.series[s];
      if (series.traits.p_values_adjusted ||
          summary.cells[c].series[s].flags.contains(Flag::p_value_bound))
        continue;
      std::vector<double> p_values;
      each_row(store, cell, series, [&](const Result& result, Index row) {
        const double p = result.get(row, Field::p_value);
        if (result.get(row, Field::null_true) == 1 && !std::isnan(p)) p_values.push_back(p);
      });
      if (p_values.empty()) continue;
      const std::string marks = Cautions::mark(summary.cells[c].series[s]);
      if (apart) {
        chart.panels.push_back(
            {maker.words.method(series.label) + marks, {{.points = quantile_points(p_values)}}});
      } else {
        ChartSeries& own = maker.series_in(chart.panels.back(), series.label);
        own.points = quantile_points(p_values);
        own.marks = marks;
      }
    }
  }
  maker.keep(std::move(chart), false);
}

}  // namespace

std::vector<Chart> replicate_charts(const Store& store, const Summary& summary) {
  ChartMaker maker(summary);
  add_zip(maker, store);
  add_quantiles(maker, store);
  return std::move(maker.charts);
}

}  // namespace hdsim
