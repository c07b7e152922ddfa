#include "reports/figures/sweep_charts.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scenarios/study/study.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

// The key -1 stands for the settings.
const std::string& value_in(const CellOutline& cell, Index key) {
  return key < 0 ? cell.setting : cell.swept[key];
}

std::vector<std::string> values_of_key(const Outline& outline, Index key) {
  std::vector<std::string> values;
  for (const CellOutline& cell : outline.cells) {
    if (!contains(values, value_in(cell, key))) values.push_back(value_in(cell, key));
  }
  return values;
}

// A swept coefficient makes a power curve; failing that, the key with the most values is the axis.
Index axis_key(const Outline& outline) {
  if (!outline.settings.report.axis.empty())
    return position_of(outline.swept_keys, outline.settings.report.axis);
  return std::ranges::max(first_indices(std::ssize(outline.swept_keys)), {}, [&](Index key) {
    const std::size_t count = values_of_key(outline, key).size();
    return std::pair(count > 2 && is_coefficient_key(outline.swept_keys[key]), count);
  });
}

// The axis's own key, and any whose value follows from it, as p does if it grows with n.
Indices keys_along_axis(const Outline& outline) {
  const Index axis = axis_key(outline);
  Indices keys = first_indices(std::ssize(outline.swept_keys));
  std::erase_if(keys, [&](Index key) {
    std::set<std::pair<std::string, std::string>> pairs;
    for (const CellOutline& cell : outline.cells) pairs.emplace(cell.swept[axis], cell.swept[key]);
    return key != axis && (values_of_key(outline, key).size() == 1 ||
                           pairs.size() > values_of_key(outline, axis).size());
  });
  return keys;
}

Indices varying_keys(const Outline& outline) {
  Indices keys;
  for (Index key = -1; key < std::ssize(outline.swept_keys); ++key) {
    if (values_of_key(outline, key).size() > 1) keys.push_back(key);
  }
  return keys;
}

void add_step(ChartSeries& series, std::size_t cell, double value) {
  const auto x = static_cast<double>(cell);
  if (!series.points.empty() && series.points.back().x < x) series.points.push_back({kMissing});
  series.points.insert(series.points.end(), {{x, value}, {x + 1, value}});
}

}  // namespace

std::size_t sweep_panels(const Outline& outline) {
  const Indices along = keys_along_axis(outline);
  std::set<std::pair<std::string, std::vector<std::string>>> panels;
  for (const CellOutline& cell : outline.cells) {
    std::vector<std::string> others = cell.swept;
    for (const Index key : along) others[key].clear();
    panels.emplace(cell.setting, others);
  }
  return panels.size();
}

bool has_nested_loops(const Outline& outline) { return varying_keys(outline).size() > 1; }

Chart sweep_chart(ChartMaker& maker, const Headline& headline) {
  const Outline& outline = *maker.outline;
  const Index axis = axis_key(outline);
  const std::vector<std::string> values = values_of_key(outline, axis);
  const bool numeric = std::ranges::all_of(
      values, [](const std::string& value) { return parse_number(value).has_value(); });
  std::vector<std::string> names;
  for (const std::string& value : numeric ? std::vector<std::string>() : values)
    names.push_back(maker.words.value(value));
  const Indices along = keys_along_axis(outline);
  Chart chart{.kind = numeric ? ChartKind::curves : ChartKind::points,
              .x_label = maker.words.key(outline.swept_keys[axis]),
              .y_label = maker.words.headline(headline),
              .reference = maker.reference_for(headline)};
  chart.caption = fmt::format("{} against {}.", chart.y_label, uncapitalised(chart.x_label));
  for (std::size_t c = 0; c < outline.cells.size(); ++c) {
    const CellOutline& cell = outline.cells[c];
    const std::string title = maker.words.cell(cell, along);
    auto panel = std::ranges::find(chart.panels, title, &Panel::title);
    if (panel == chart.panels.end())
      panel = chart.panels.insert(panel, {.title = title, .categories = names});
    const double x = numeric ? *parse_number(cell.swept[axis])
                             : static_cast<double>(position_of(values, cell.swept[axis]) + 1);
    for (const SeriesSummary& series : maker.summary->cells[c].series) {
      if (const Measured* measured = series.find(headline.term, headline.measure))
        maker.add_point(*panel, series.label, x, *measured);
    }
  }
  return chart;
}

void add_sweep_chart(ChartMaker& maker, const Headline& headline, std::string_view stem) {
  Chart chart = sweep_chart(maker, headline);
  chart.name =
      fmt::format("{}-{}", stem, 1 + std::ranges::count_if(maker.charts, [&](const Chart& other) {
                                   return other.name.starts_with(stem);
                                 }));
  maker.keep(std::move(chart));
}

void add_nested_loop_chart(ChartMaker& maker, const Headline& headline) {
  const Outline& outline = *maker.outline;
  Panel panel;
  for (std::size_t c = 0; c < outline.cells.size(); ++c) {
    for (const SeriesSummary& series : maker.summary->cells[c].series) {
      if (const Measured* measured = series.find(headline.term, headline.measure))
        maker.add_point(panel, series.label, static_cast<double>(c), *measured);
    }
  }
  if (panel.series.empty()) return;
  for (ChartSeries& series : panel.series) {
    for (const ChartPoint& point : std::exchange(series.points, {}))
      add_step(series, static_cast<std::size_t>(point.x), point.y);
  }
  for (const Index key : varying_keys(outline)) {
    std::vector<std::string> values = values_of_key(outline, key);
    ChartSeries& ladder = panel.series.emplace_back(ChartSeries{.colour = kGrey});
    for (std::size_t c = 0; c < outline.cells.size(); ++c)
      add_step(ladder, c,
               static_cast<double>(position_of(values, value_in(outline.cells[c], key))) /
                   static_cast<double>(values.size() - 1));
    for (std::string& value : values) value = maker.words.value(value);
    panel.labels.push_back(
        {.text =
             fmt::format("{}: {}", key < 0 ? "Setting" : maker.words.key(outline.swept_keys[key]),
                         fmt::join(values, key < 0 ? "; " : ", "))});
  }
  const auto number = std::ranges::count(maker.charts, ChartKind::steps, &Chart::kind);
  maker.keep({.name = fmt::format("nested-loop-{}", number + 1),
              .caption = fmt::format("{} in all {} settings, as a nested-loop plot. The steps "
                                     "below the values show each setting's place in the design.",
                                     maker.words.headline(headline), outline.cells.size()),
              .kind = ChartKind::steps,
              .y_label = maker.words.headline(headline),
              .panels = {panel},
              .reference = maker.reference_for(headline)},
             false);
}

}  // namespace hdsim
