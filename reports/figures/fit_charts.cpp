#include "reports/figures/fit_charts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "methods/core/discoveries.h"
#include "reports/fit/hazard_ratios.h"
#include "reports/fit/result_table.h"
#include "support/base/ordering.h"

namespace hdsim {

Chart volcano_chart(const LabelledResult& fit) {
  constexpr std::size_t kMostNamed = 10;
  constexpr double kLevel = 0.05;
  const Result& result = fit.result;
  Panel panel{
      .series = {{"Other columns", kGrey}, {"Adjusted p at most 0.05", 0}, {"Forced columns", 1}}};
  double tested = 0;
  for (const Index row : leading_rows(result, fit.traits)) {
    const double estimate = result.get(row, Field::estimate);
    const double p = result.get(row, Field::p_value);
    if (result.terms()[row].kind != TermKind::column || std::isnan(estimate) || std::isnan(p))
      continue;
    const ChartPoint point{estimate, -std::log10(std::max(p, 1e-300))};
    ++tested;
    const bool passed = result.get(row, Field::p_adjusted) <= kLevel;
    panel.series[fit.traits.is_forced(result.terms()[row]) ? 2
                 : passed                                  ? 1
                                                           : 0]
        .points.push_back(point);
    if (panel.labels.size() < kMostNamed && p <= kLevel)
      panel.labels.push_back({point.x, point.y, result.terms()[row].name});
  }
  std::erase_if(panel.series, [](const ChartSeries& series) { return series.points.empty(); });
  if (panel.series.size() == 1 && panel.series[0].colour == kGrey) panel.series[0].label.clear();
  Chart chart{.name = "volcano",
              .caption =
                  "Volcano plot: each column's p-value against its estimate, which is in the "
                  "column's own units. The "
                  "dashed line is Bonferroni's threshold at 0.05.",
              .kind = ChartKind::scatter,
              .x_label = heading_words(result, "estimate"),
              .y_label = "−log₁₀ p",
              .reference = std::log10(tested / kLevel)};
  if (tested > 1) chart.panels.push_back(std::move(panel));
  return chart;
}

Chart inclusion_chart(const LabelledResult& fit) {
  constexpr std::size_t kMostColoured = 8;
  const Result& result = fit.result;
  Chart chart{.name = "inclusion",
              .caption =
                  "Each column's probability of being in the model, in the order of the data. "
                  "The columns of a set share a colour, and at least one of them is claimed to be "
                  "a signal.",
              .kind = ChartKind::scatter,
              .x_label = "Column",
              .y_label = "Inclusion probability",
              .width = FigureWidth::page};
  if (!result.has(Field::inclusion)) return chart;
  Indices rows = first_indices(result.size());
  std::erase_if(rows, [&](Index row) {
    return !fit.traits.can_discover(result.terms()[row]) ||
           std::isnan(result.get(row, Field::inclusion));
  });
  const auto point = [&](Index row) {
    return ChartPoint{static_cast<double>(result.terms()[row].first + 1),
                      result.get(row, Field::inclusion)};
  };
  Panel panel{.series = {{"In no set", kGrey}}};
  for (const Index row : rows) {
    if (!(result.get(row, Field::set) > 0)) panel.series[0].points.push_back(point(row));
  }
  for (const Indices& set : sets_among(result, rows)) {
    const Index colour = std::ssize(panel.series) - 1;
    if (panel.series.size() < kMostColoured) {
      panel.series.push_back({fmt::format("Set {}", result.get(set[0], Field::set)), colour});
    } else if (panel.series.size() == kMostColoured) {
      panel.series.push_back({"Further sets", colour});
    }
    for (const Index row : set) panel.series.back().points.push_back(point(row));
    const Index top = std::ranges::max(set, {}, [&](Index row) { return point(row).y; });
    if (panel.labels.size() < 2 * kMostColoured)
      panel.labels.push_back({point(top).x, point(top).y, result.terms()[top].name});
  }
  std::erase_if(panel.series, [](const ChartSeries& series) { return series.points.empty(); });
  if (!rows.empty()) chart.panels.push_back(std::move(panel));
  return chart;
}

Chart path_chart(const LabelledResult& fit, const LassoPath& path) {
  constexpr Index kMostNamed = 6;
  Chart chart{
      .name = "lasso-path",
      .caption =
          "The lasso's coefficients as its penalty falls. The leading terms of the fit are named.",
      .x_label = "Penalty λ",
      .y_label = "Standardised coefficient",
      .reference = 0,
      .falling_log_x = true};
  if (path.lambdas.size() < 2 || path.coefficients.empty()) return chart;
  Panel& panel = chart.panels.emplace_back(Panel{.series = {{.colour = kGrey}}});
  for (const Index row : leading_rows(fit.result, fit.traits)) {
    const Term& term = fit.result.terms()[row];
    if (term.kind != TermKind::column || !path.coefficients.contains(term.first)) continue;
    const Index named = std::ssize(panel.series) - 1;
    ChartSeries& series = named < kMostNamed
                              ? panel.series.emplace_back(ChartSeries{term.name, named})
                              : panel.series[0];
    if (!series.points.empty()) series.points.push_back({kMissing});
    for (std::size_t k = 0; k < path.lambdas.size(); ++k)
      series.points.push_back({path.lambdas[k], path.coefficients.at(term.first)[k]});
  }
  return chart;
}

}  // namespace hdsim
