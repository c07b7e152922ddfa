#include "reports/figures/result_charts.h"

#include <cmath>

#include <fmt/format.h>

#include "engine/measures/roc.h"
#include "methods/core/discoveries.h"
#include "reports/figures/network_layout.h"
#include "reports/figures/region_chart.h"
#include "reports/fit/hazard_ratios.h"
#include "reports/fit/result_table.h"
#include "reports/study/wording.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

constexpr Index kMostListed = 25;
constexpr Index kMostDrawnEdges = 300;
constexpr Index kMostHeatCells = 10000;

bool has_edges(const Result& result) {
  return std::any_of(result.terms().begin(), result.terms().end(),
                     [](const Term& term) { return term.kind == TermKind::edge; });
}

Chart listed_chart(const LabelledResult& labelled) {
  const Result& result = labelled.result;
  const bool intervals = result.has(Field::lower);
  const bool permuted = result.has(Field::importance_lower);
  Field field = Field::estimate;
  for (const Field other : {Field::selection_frequency, Field::p_value, Field::statistic,
                            Field::estimate, Field::importance})
    field = result.has(other) ? other : field;
  Panel panel{.series = {{.colour = labelled.colour}}};
  for (const Index row : leading_rows(result, labelled.traits)) {
    const double value = result.get(row, field);
    const TermKind kind = result.terms()[row].kind;
    if (std::ssize(panel.categories) == kMostListed) break;
    if (std::isnan(value) || (!intervals && value == 0) || kind == TermKind::intercept ||
        kind == TermKind::diagonal)
      continue;
    panel.categories.push_back(result.terms()[row].name +
                               (permuted ? fmt::format(" ({:.1f}%)", 100 * value) : ""));
    panel.series[0].points.push_back(
        {static_cast<double>(panel.categories.size()), value,
         result.get(row, intervals ? Field::lower : Field::importance_lower),
         result.get(row, intervals ? Field::upper : Field::importance_upper)});
  }
  Chart chart{.name = intervals ? "intervals" : std::string(field_name(field)),
              .caption = fmt::format(
                  "The leading terms of {}{}", labelled.label,
                  intervals  ? (result.has(Field::inclusion) ? ", with credible intervals"
                                                             : ", with confidence intervals")
                  : permuted ? ", with permutation intervals"
                             : ""),
              .kind = intervals ? ChartKind::intervals : ChartKind::bars,
              .x_label = heading_words(result, std::string(field_name(field))),
              .reference = 0};
  if (!panel.categories.empty()) chart.panels.push_back(std::move(panel));
  return chart;
}

// The ranking of up to 200 terms, a page at a time (Cao 2020, Figures 1.7, 3.6 and 3.8).
std::vector<Chart> long_ranking_charts(const LabelledResult& labelled) {
  constexpr Index kPageRows = 100;
  constexpr double kNotableShare = 0.01;
  const Result& result = labelled.result;
  if (!result.has(Field::importance) || result.has(Field::truth)) return {};
  const Indices rows = largest(result.fields().at(Field::importance), 2 * kPageRows);
  const Index count = std::ssize(rows);
  std::vector<Chart> charts;
  for (Index first = 0; count > kMostListed && first < count; first += kPageRows) {
    const Index size = std::min(kPageRows, count - first);
    // Far below the line, the bars would be too short to compare.
    const bool marked = result.get(rows[first], Field::importance) > kNotableShare / 2;
    Chart& chart = charts.emplace_back(Chart{
        .name = "ranking",
        .caption = fmt::format("Terms {} to {} of {}, by importance{}", first + 1, first + size,
                               labelled.label, marked ? ", with a dashed line at 1%" : ""),
        .kind = ChartKind::bars,
        .x_label = "Importance",
        .reference = marked ? kNotableShare : 0,
        .own_rows = true});
    for (Index k = 0; k < size; ++k) {
      if (k == 0 || (size > kMostListed && k == (size + 1) / 2))
        chart.panels.push_back({.series = {{.colour = labelled.colour}}});
      Panel& panel = chart.panels.back();
      const Index row = rows[first + k];
      panel.categories.push_back(result.terms()[row].name);
      // An interval with one end is not drawn, but brings zero into the axis's range.
      panel.series[0].points.push_back(
          {static_cast<double>(panel.categories.size()), result.get(row, Field::importance), 0});
    }
  }
  return charts;
}

Panel heat_panel(const Result& result, Field field, const std::string& title) {
  std::vector<double> sizes(result.size());
  for (Index row = 0; row < result.size(); ++row)
    sizes[row] = result.terms()[row].kind == TermKind::edge ? std::abs(result.get(row, field)) : 0;
  const std::vector<std::string> nodes = node_names(result);
  const auto corner = static_cast<double>(nodes.size());
  Panel panel{.title = title, .series = {{.points = {{corner, corner, 0}}}}};
  if (nodes.size() <= kMostListed) panel.categories = panel.column_names = nodes;
  for (const Index row : largest(sizes, kMostHeatCells)) {
    const auto a = static_cast<double>(result.terms()[row].first + 1);
    const auto b = static_cast<double>(result.terms()[row].second + 1);
    panel.series[0].points.insert(panel.series[0].points.end(),
                                  {{a, b, sizes[row]}, {b, a, sizes[row]}});
  }
  return panel;
}

Chart network_chart(const LabelledResult& labelled) {
  const Result& result = labelled.result;
  const std::vector<std::string> names = node_names(result);
  Indices nodes;
  std::vector<std::pair<Index, Index>> edges;
  for (const Index row : leading_rows(result, labelled.traits)) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::edge || !is_found(result, row) ||
        std::ssize(edges) == kMostDrawnEdges)
      continue;
    nodes = joined(std::move(nodes), {term.first, term.second});
    edges.emplace_back(position_of(nodes, term.first), position_of(nodes, term.second));
  }
  Chart chart{
      .name = "network",
      .caption = fmt::format("The {} leading edges that {} selects", edges.size(), labelled.label),
      .kind = ChartKind::network};
  if (edges.empty()) return chart;
  const std::vector<ChartPoint> places = lay_out_network(std::ssize(nodes), edges);
  Panel& panel = chart.panels.emplace_back(Panel{.series = {{}, {.points = places}}});
  for (const auto& [a, b] : edges)
    panel.series[0].points.push_back({places[a].x, places[a].y, places[b].x, places[b].y});
  for (std::size_t k = 0; k < nodes.size(); ++k)
    panel.labels.push_back({places[k].x, places[k].y, names[nodes[k]]});
  return chart;
}

}  // namespace

std::vector<Chart> result_charts(const std::vector<LabelledResult>& results,
                                 const std::string& prefix, const std::string& about) {
  std::vector<Chart> charts;
  Chart heat{.name = "heat",
             .caption = "The size of each edge, true or as a method scores it",
             .kind = ChartKind::heat,
             .x_label = "Variable",
             .y_label = "Variable",
             .free_scales = true};
  for (const LabelledResult& labelled : results) {
    const Result& result = labelled.result;
    const bool simulated = result.has(Field::truth);
    if (has_edges(result)) {
      if (simulated && heat.panels.empty())
        heat.panels.push_back(heat_panel(result, Field::truth, "Truth"));
      heat.panels.push_back(heat_panel(result,
                                       result.has(Field::importance) ? Field::importance
                                       : result.has(Field::estimate) ? Field::estimate
                                                                     : Field::statistic,
                                       labelled.label));
      if (!simulated) charts.push_back(network_chart(labelled));
    }
    if (!simulated || (result.has(Field::importance) && !has_edges(result)))
      charts.push_back(listed_chart(labelled));
  }
  charts.push_back(std::move(heat));
  for (const LabelledResult& labelled : results) {
    for (Chart& chart : long_ranking_charts(labelled)) charts.push_back(std::move(chart));
    if (!labelled.result.has(Field::truth)) charts.push_back(region_chart(labelled.result));
  }
  std::erase_if(charts, [](const Chart& chart) { return chart.panels.empty(); });
  for (std::size_t k = 0; k < charts.size(); ++k) {
    charts[k].name = fmt::format("{}{}-{}", prefix, charts[k].name, k + 1);
    charts[k].caption += about + ".";
  }
  return charts;
}

}  // namespace hdsim
