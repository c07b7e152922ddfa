#include "reports/study/restyle.h"

#include <set>

#include "engine/measures/measure_entry.h"
#include "engine/measures/report_names.h"
#include "support/base/require.h"
#include "support/values/options.h"

namespace hdsim {
namespace {

// A misspelt term or label would otherwise show only as a gap, or not at all.
void require_known_names(const Summary& summary, const ReportSettings& before) {
  const Outline& outline = summary.outline;
  std::set<std::string> names;
  const auto require_known = [&](const std::string& name, const char* key, const char* nouns) {
    require(names.contains(name),
            "‹set› report.{}: these results have no {} '{}'; the nearest is '{}'", key, nouns, name,
            nearest(name, {names.begin(), names.end()}));
  };
  for (const CellSummary& cell : summary.cells) {
    for (const SeriesSummary& series : cell.series) {
      for (const Measured& measured : series.measures) names.insert(measured.term);
    }
  }
  names.insert(before.terms.begin(), before.terms.end());
  names.insert({"signals", "noise", "all"});
  for (const std::string& term : outline.settings.report.terms)
    require_known(term, "terms", "term");
  for (const auto& more :
       {measure_names(outline.settings), method_labels(outline), outline.swept_keys})
    names.insert(more.begin(), more.end());
  for (const CellOutline& cell : outline.cells) {
    names.insert(cell.setting);
    names.insert(cell.swept.begin(), cell.swept.end());
  }
  for (const auto& [name, words] : outline.settings.report.labels) {
    if (!before.labels.contains(name))
      require_known(name, "labels", "method, setting, term, measure or swept key");
  }
}

}  // namespace

Outline restyled_outline(Outline outline, const std::vector<std::pair<std::string, Value>>& style) {
  constexpr std::string_view kLabels = "report.labels.";
  for (auto [key, value] : style) {
    require(
        key == "title" || key.starts_with("report."),
        "‹set› {}: only title and the keys of [report] can change without running the study again",
        key);
    value.origin = "‹set›";
    if (key.starts_with(kLabels)) {
      outline.document.entry("report").entry("labels").entry(key.substr(kLabels.size())) = value;
    } else {
      outline.document.set_path(key, value);
    }
  }
  outline.settings = read_study_settings(outline.document);
  validate_report_names(outline);
  return outline;
}

Summary restyled_summary(const Store& store,
                         const std::vector<std::pair<std::string, Value>>& style) {
  Outline outline = store.outline();
  if (style.empty()) return summarise(store, std::move(outline));
  const ReportSettings before = outline.settings.report;
  Summary summary = summarise(store, restyled_outline(std::move(outline), style));
  require_known_names(summary, before);
  return summary;
}

}  // namespace hdsim
