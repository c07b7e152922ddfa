#include "reports/figures/region_chart.h"

#include <cmath>
#include <map>
#include <numbers>

#include <fmt/format.h>

#include "support/values/text.h"

namespace hdsim {
namespace {

// `across` and `up` are the two columns' rows, and `pair` is that of their covariance.
Panel ellipse_panel(const Result& result, Index across, Index up, Index pair) {
  constexpr int kSegments = 120;
  const double radius = std::sqrt(result.get(pair, Field::statistic));
  const ChartPoint centre{result.get(across, Field::estimate), result.get(up, Field::estimate)};
  const ChartPoint se{result.get(across, Field::se), result.get(up, Field::se)};
  // Two cosines with this lag have the estimates' correlation.
  const double lag = std::acos(result.get(pair, Field::covariance) / (se.x * se.y));
  Panel panel{.title = fmt::format("{} across, {} up", shortened(result.terms()[across].name, 30),
                                   shortened(result.terms()[up].name, 30)),
              .series = {{}},
              .labels = {{centre.x, centre.y, "Estimate"}}};
  for (int k = 0; k <= kSegments; ++k) {
    const double angle = 2 * std::numbers::pi * k / kSegments;
    panel.series[0].points.push_back({centre.x + radius * se.x * std::cos(angle),
                                      centre.y + radius * se.y * std::cos(angle - lag)});
  }
  return panel;
}

}  // namespace

Chart region_chart(const Result& result) {
  constexpr std::size_t kMostPairs = 6;
  Chart chart{
      .name = "region",
      .caption = "The subvector's confidence region, as its shadow on each pair of coefficients",
      .x_label = "Coefficient",
      .y_label = "Coefficient",
      .free_scales = true,
      .bare_lines = true};
  std::map<Index, Index> row_of_column;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind == TermKind::column) row_of_column[term.first] = row;
    if (term.kind != TermKind::pair || term.first == term.second ||
        std::isnan(result.get(row, Field::statistic)))
      continue;
    if (chart.panels.size() == kMostPairs) {
      chart.notes = {fmt::format("Only the first {} pairs are drawn.", kMostPairs)};
      break;
    }
    chart.panels.push_back(
        ellipse_panel(result, row_of_column.at(term.first), row_of_column.at(term.second), row));
  }
  return chart;
}

}  // namespace hdsim
