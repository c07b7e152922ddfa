#include "reports/figures/loco_charts.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr std::size_t kMostDrawnCoefficients = 8;
constexpr std::size_t kMostDrawnKnots = 8;

// Series are drawn in this order, so the paths lie over the shading.
enum PathSeries { kShading, kFullPath, kReducedPath, kLeftOutPath };

Panel empty_paths_panel() {
  return {.series = {{.colour = 3}, {"Full path", 0}, {"Reduced path", 1}}};
}

// Adds the knots from `first` to before `end`.
void add_coefficient(const PathPair& pair, const CoefficientPaths& paths, std::size_t first,
                     std::size_t end, Panel& panel) {
  const bool left_out = paths.name == pair.left_out && panel.series.size() > kLeftOutPath;
  for (ChartSeries& series : panel.series) {
    if (!series.points.empty() && !std::isnan(series.points.back().x))
      series.points.push_back({kMissing});
  }
  for (std::size_t m = first; m < end; ++m) {
    const double lambda = pair.lambdas[m];
    panel.series[kShading].points.push_back({lambda, kMissing, paths.full[m], paths.reduced[m]});
    panel.series[left_out ? kLeftOutPath : kFullPath].points.push_back({lambda, paths.full[m]});
    panel.series[kReducedPath].points.push_back({lambda, paths.reduced[m]});
  }
}

Chart paths_chart(std::string name, std::string caption) {
  return {.name = std::move(name),
          .caption = std::move(caption),
          .x_label = "Penalty λ",
          .y_label = "Standardised coefficient",
          .bare_lines = true};
}

}  // namespace

Chart path_pairs_chart(const std::vector<PathPair>& pairs) {
  Chart chart = paths_chart(
      "loco-paths",
      "The path with all columns, and with one of the leading columns left out. The shaded areas "
      "between them add up to that column's statistic T(1,1).");
  for (const PathPair& pair : pairs) {
    if (pair.lambdas.size() < 2 || pair.coefficients.empty()) continue;
    Panel& panel = chart.panels.emplace_back(empty_paths_panel());
    panel.series.push_back({"Left-out column", 2});
    double total = 0;
    for (std::size_t k = 0; k < pair.coefficients.size(); ++k) {
      const CoefficientPaths& paths = pair.coefficients[k];
      total += paths.area;
      if (k < kMostDrawnCoefficients || paths.name == pair.left_out) {
        add_coefficient(pair, paths, 0, pair.lambdas.size(), panel);
      } else {
        chart.notes = {fmt::format("Only the {} coefficients that change most are drawn.",
                                   kMostDrawnCoefficients)};
      }
    }
    panel.title = fmt::format("Without {}: T(1,1) = {:.3g}", shortened(pair.left_out, 30), total);
  }
  return chart;
}

Chart path_pieces_chart(const std::vector<PathPair>& pairs) {
  Chart chart = paths_chart("loco-pieces",
                            "How the statistic is computed. Between two knots, which the grey "
                            "lines mark, both paths are straight, so each shaded piece has an "
                            "exact area.");
  if (pairs.empty()) return chart;
  const PathPair& pair = pairs[0];
  const auto other = std::ranges::find_if(pair.coefficients, [&](const CoefficientPaths& paths) {
    return paths.name != pair.left_out && paths.area > 0;
  });
  if (other == pair.coefficients.end()) return chart;
  const auto parted = static_cast<std::size_t>(
      std::ranges::mismatch(other->full, other->reduced).in1 - other->full.begin());
  const std::size_t first = parted == 0 ? 0 : parted - 1;
  const std::size_t end = std::min(first + kMostDrawnKnots, pair.lambdas.size());
  Panel& panel = chart.panels.emplace_back(empty_paths_panel());
  panel.title = fmt::format("{} with and without {}", shortened(other->name, 30),
                            shortened(pair.left_out, 30));
  add_coefficient(pair, *other, first, end, panel);
  ChartSeries& knots = panel.series.emplace_back(ChartSeries{.colour = kGrey});
  for (std::size_t m = first; m < end; ++m) {
    if (m > first) knots.points.push_back({kMissing});
    knots.points.push_back({pair.lambdas[m], other->full[m]});
    knots.points.push_back({pair.lambdas[m], other->reduced[m]});
  }
  if (end < pair.lambdas.size()) chart.notes = {"Only the first pieces are drawn."};
  return chart;
}

}  // namespace hdsim
