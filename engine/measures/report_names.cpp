#include "engine/measures/report_names.h"

#include <set>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "support/base/ordering.h"
#include "support/values/options.h"

namespace hdsim {

std::vector<std::string> method_labels(const Outline& outline) {
  std::vector<std::string> labels;
  for (const CellOutline& cell : outline.cells) {
    for (const Series& series : cell.series) {
      if (!contains(labels, series.label)) labels.push_back(series.label);
    }
  }
  return labels;
}

void validate_report_names(const Outline& outline) {
  const ReportSettings& chosen = outline.settings.report;
  const Options report =
      Options(outline.document, "").table("report").value_or(Options({}, "report"));
  const auto require_known = [&](const char* key, const char* noun,
                                 const std::vector<std::string>& given,
                                 const std::vector<std::string>& known) {
    for (const std::string& name : given) {
      if (!contains(known, name))
        report.fail(
            key,
            fmt::format("there is no {} '{}'{}", noun, name,
                        known.empty() ? "" : "; the nearest is '" + nearest(name, known) + "'"));
    }
    std::set<std::string> shown;
    for (const std::string& name : known) {
      const auto label = chosen.labels.find(name);
      if (!shown.insert(label != chosen.labels.end() ? label->second : name).second &&
          label != chosen.labels.end())
        report.fail("labels", fmt::format("two {}s would be called '{}'", noun, label->second));
    }
  };
  std::vector<std::string> settings;
  for (const CellOutline& cell : outline.cells) {
    if (!contains(settings, cell.setting)) settings.push_back(cell.setting);
  }
  require_known("measures", "measure", chosen.measures, measure_names(outline.settings));
  require_known("methods", "method", chosen.methods, method_labels(outline));
  require_known("settings", "setting", chosen.settings, settings);
  if (!chosen.axis.empty()) require_known("axis", "swept key", {chosen.axis}, outline.swept_keys);
}

}  // namespace hdsim
