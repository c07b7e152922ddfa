#include "reports/study/shown_summary.h"

#include <algorithm>

#include "engine/measures/report_names.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

Indices wanted_positions(const std::vector<std::string>& names,
                         const std::vector<std::string>& wanted) {
  Indices positions = first_indices(std::ssize(names));
  std::erase_if(positions, [&](Index k) { return !wanted.empty() && !contains(wanted, names[k]); });
  std::ranges::stable_sort(positions, {}, [&](Index k) { return position_of(wanted, names[k]); });
  return positions;
}

// A test that was never made neither holds its level nor lacks power.
void withhold_rates_of_tests(SeriesSummary& series) {
  std::erase_if(series.measures, [](const Measured& measured) { return measured.of_tests; });
  series.roc.clear();
}

}  // namespace

Summary shown_summary(const Summary& whole) {
  const ReportSettings& report = whole.outline.settings.report;
  Summary shown{.outline = whole.outline};
  shown.outline.cells.clear();
  std::vector<std::string> settings;
  for (const CellOutline& cell : whole.outline.cells) settings.push_back(cell.setting);
  for (const Index c : wanted_positions(settings, report.settings)) {
    CellOutline outline = whole.outline.cells[c];
    const auto passes = [&](const auto& entry) {
      return is_among(outline.swept[position_of(whole.outline.swept_keys, entry.first)],
                      entry.second);
    };
    if (!std::ranges::all_of(report.where, passes)) continue;
    std::vector<std::string> labels;
    for (const Series& series : outline.series) labels.push_back(series.label);
    outline.series.clear();
    CellSummary cell{.paired = whole.cells[c].paired};
    for (const Index s : wanted_positions(labels, report.methods)) {
      if (whole.cells[c].series[s].finished == 0) continue;
      outline.series.push_back(whole.outline.cells[c].series[s]);
      SeriesSummary& series = cell.series.emplace_back(whole.cells[c].series[s]);
      // A paper counts such tests as not rejected, so a comparison with it must too.
      if (series.tested_nothing() && whole.outline.settings.published.empty())
        withhold_rates_of_tests(series);
    }
    if (cell.series.empty()) continue;
    std::erase_if(cell.paired, [&](const PairedDifference& pair) {
      return !report.methods.empty() &&
             !(contains(report.methods, pair.method) && contains(report.methods, pair.against));
    });
    shown.outline.cells.push_back(std::move(outline));
    shown.cells.push_back(std::move(cell));
  }
  return shown;
}

}  // namespace hdsim
