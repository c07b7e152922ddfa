#include "reports/figures/many_points.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "reports/figures/gnuplot_words.h"

namespace hdsim {

std::vector<ChartPoint> quantile_points(std::vector<double> p_values) {
  constexpr double kLeastShown = 1e-10;
  std::sort(p_values.begin(), p_values.end());
  std::vector<ChartPoint> points;
  for (std::size_t rank = 1; rank <= p_values.size(); rank += 1 + rank / 5) {
    points.push_back(
        {std::log10(static_cast<double>(p_values.size() + 1) / static_cast<double>(rank)),
         -std::log10(std::max(p_values[rank - 1], kLeastShown))});
  }
  return points;
}

void thin_out(Chart& chart) {
  constexpr std::size_t kCrowded = 2000;
  // A cell of this grid is about as large as a symbol on a page.
  constexpr double kAcross = 250;
  constexpr double kUp = 100;
  if (chart.kind != ChartKind::scatter) return;
  for (Panel& panel : chart.panels) {
    Extent x;
    Extent y;
    for (const ChartSeries& series : panel.series) {
      for (const ChartPoint& point : series.points) {
        x.cover(point.x);
        y.cover(point.y);
      }
    }
    const auto cell = [](double value, const Extent& extent, double count) {
      return std::floor(count * (value - extent.low) / (extent.high - extent.low));
    };
    for (ChartSeries& series : panel.series) {
      if (series.points.size() < kCrowded) continue;
      std::set<std::pair<double, double>> taken;
      std::erase_if(series.points, [&](const ChartPoint& point) {
        return std::isfinite(point.x + point.y) &&
               !taken.emplace(cell(point.x, x.padded(), kAcross), cell(point.y, y.padded(), kUp))
                    .second;
      });
    }
  }
}

}  // namespace hdsim
