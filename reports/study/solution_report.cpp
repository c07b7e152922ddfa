#include "reports/study/solution_report.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "reports/study/wording.h"
#include "scenarios/files/csv.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

bool has_settings(const std::vector<SolvedCurve>& curves) {
  return std::ranges::any_of(
      curves, [&](const SolvedCurve& curve) { return curve.setting != curves[0].setting; });
}

std::string place_words(double value, const SolvedCurve& curve) {
  if (std::isfinite(value)) return fmt::format("{}", value);
  return value < 0 ? fmt::format("below {}", curve.points.front().at)
                   : fmt::format("above {}", curve.points.back().at);
}

}  // namespace

std::string solution_csv(const std::vector<SolvedCurve>& curves) {
  const bool settings = has_settings(curves);
  std::string text = settings ? "method,value,lower,upper,setting\n" : "method,value,lower,upper\n";
  for (const SolvedCurve& curve : curves) {
    text += csv_text(curve.method);
    for (const double value : {curve.crossing.value, curve.crossing.lower, curve.crossing.upper})
      text += ',' + csv_number(std::isfinite(value) ? value : kMissing);
    text += (settings ? ',' + csv_text(curve.setting) : "") + '\n';
  }
  return text;
}

Table solution_table(const std::vector<SolvedCurve>& curves, const SearchWords& words) {
  Table table{.caption = fmt::format("{} at which {} is {}, with a 95% Monte Carlo interval.",
                                     words.key, uncapitalised(words.measure), words.target),
              .header = {"Method", "Value", "Lower", "Upper"},
              .name = "solution"};
  if (has_settings(curves)) {
    table.header.insert(table.header.begin(), "Setting");
    table.label_columns = 2;
  }
  for (const SolvedCurve& curve : curves) {
    auto& row = table.rows.emplace_back();
    if (table.label_columns == 2) row.push_back({curve.setting});
    row.push_back({curve.method});
    const Crossing& crossing = curve.crossing;
    row.push_back(
        {std::isfinite(crossing.value) ? place_words(crossing.value, curve) : "out of range"});
    // Nothing is known of a curve beyond the range, not even that it crosses the target.
    for (const double limit : {crossing.lower, crossing.upper})
      row.push_back(
          {std::isfinite(crossing.value) || std::isfinite(limit) ? place_words(limit, curve) : ""});
  }
  return table;
}

std::vector<std::string> describe_unsolved(const std::vector<SolvedCurve>& curves,
                                           const SearchWords& words) {
  std::vector<std::string> lines;
  for (const SolvedCurve& curve : curves) {
    if (std::isfinite(curve.crossing.value)) continue;
    const CurvePoint& first = curve.points.front();
    const CurvePoint& last = curve.points.back();
    lines.push_back(fmt::format(
        "the target {} is out of range for {}{}: {} is {} at {}, and {} at {}. Widen ‹between› to "
        "look further",
        words.target, curve.method, has_settings(curves) ? " (" + curve.setting + ")" : "",
        uncapitalised(words.measure), short_number(first.value), first.at, short_number(last.value),
        last.at));
  }
  return lines;
}

Chart solution_chart(const std::vector<SolvedCurve>& curves, const SearchWords& words) {
  Chart chart{.name = "solution",
              .caption = fmt::format(
                  "{} against {}, with 95% Monte Carlo intervals. A dashed line marks the target.",
                  words.measure, uncapitalised(words.key)),
              .x_label = words.key,
              .y_label = words.measure,
              .reference = words.target};
  std::vector<std::string> methods;
  for (const SolvedCurve& curve : curves) {
    if (!contains(methods, curve.method)) methods.push_back(curve.method);
    auto panel = std::ranges::find(chart.panels, curve.setting, &Panel::title);
    if (panel == chart.panels.end()) panel = chart.panels.insert(panel, {.title = curve.setting});
    ChartSeries& series =
        panel->series.emplace_back(ChartSeries{curve.method, position_of(methods, curve.method)});
    for (const CurvePoint& point : curve.points)
      series.points.push_back({point.at, point.value, point.low, point.high});
  }
  return chart;
}

}  // namespace hdsim
