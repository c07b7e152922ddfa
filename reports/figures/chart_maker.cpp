#include "reports/figures/chart_maker.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "reports/study/uncertainty.h"
#include "support/base/ordering.h"

namespace hdsim {

ChartMaker::ChartMaker(const Summary& study)
    : summary(&study),
      outline(&study.outline),
      words(study),
      labels(method_labels(study.outline)),
      cautions_(study) {}

ChartSeries& ChartMaker::series_in(Panel& panel, const std::string& label) const {
  const Index colour = position_of(labels, label);
  const auto found = std::ranges::lower_bound(panel.series, colour, {}, &ChartSeries::colour);
  if (found != panel.series.end() && found->colour == colour) return *found;
  return *panel.series.insert(found, {.label = words.method(label), .colour = colour});
}

void ChartMaker::add_point(Panel& panel, const std::string& label, double x,
                           const Measured& measured) {
  ChartSeries& series = series_in(panel, label);
  series.marks = joined_marks(series.marks, cautions_.mark(label, measured));
  const auto [low, high] = interval_of(measured);
  series.points.insert(std::ranges::upper_bound(series.points, x, {}, &ChartPoint::x),
                       {x, measured.value, low, high});
}

double ChartMaker::reference_for(const Headline& headline) const {
  if (measure_named(headline.measure)->ideally_zero) return 0;
  std::set<double> levels;
  for (const CellSummary& cell : summary->cells) {
    for (const SeriesSummary& series : cell.series) {
      const Measured* measured = series.find(headline.term, headline.measure);
      if (measured != nullptr && !std::isnan(measured->nominal)) levels.insert(measured->nominal);
    }
  }
  return levels.size() == 1 ? *levels.begin() : kMissing;
}

void ChartMaker::keep(Chart chart, bool with_intervals) {
  constexpr std::size_t kMostNoted = 4;
  chart.notes = std::exchange(cautions_, Cautions(*summary)).notes(kMostNoted);
  std::erase_if(chart.panels, [](const Panel& panel) { return panel.series.empty(); });
  const Index count = std::ssize(chart.panels);
  if (count == 0) return;
  if (count > kMostPanels) {
    const std::vector<Panel> all = std::exchange(chart.panels, {});
    for (Index k = 0; k < kMostPanels; ++k)
      chart.panels.push_back(all[k * (count - 1) / (kMostPanels - 1)]);
    chart.caption += fmt::format(" {} of the {} panels are shown.", kMostPanels, count);
  }
  if (with_intervals) {
    const bool bands = chart.kind == ChartKind::curves && chart.panels[0].series.size() <= 4;
    chart.caption += fmt::format(" {} are 95% Monte Carlo intervals.", bands ? "Bands" : "Bars");
  }
  const bool marked = std::ranges::any_of(chart.panels, [&](const Panel& panel) {
    return std::abs(std::isnan(panel.reference) ? chart.reference : panel.reference) > 0;
  });
  if (marked) chart.caption += " A dashed line marks the nominal level.";
  charts.push_back(std::move(chart));
}

}  // namespace hdsim
