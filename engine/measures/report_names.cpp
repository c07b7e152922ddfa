#include "engine/measures/report_names.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"
#include "support/base/ordering.h"
#include "support/values/options.h"
#include "support/values/text.h"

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

bool is_among(const std::string& value, const std::vector<std::string>& values) {
  return std::ranges::any_of(values, [&](const std::string& other) {
    return other == value || (parse_number(value) && parse_number(value) == parse_number(other));
  });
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
  // The parts of a user's measure, and the extras of their method, are known only once they have
  // run.
  const std::vector<std::string> measures = measure_names(outline.settings);
  const bool has_own_method = std::ranges::any_of(outline.cells, [](const CellOutline& cell) {
    return std::ranges::any_of(cell.series, &Series::runs_command);
  });
  std::vector<std::string> foreseen = chosen.measures;
  std::erase_if(foreseen, [&](const std::string& name) {
    return outline.settings.own_measure(name) != nullptr ||
           (has_own_method && is_free_name(name) && !is_misspelling(name, measures));
  });
  require_known("measures", "measure", foreseen, measures);
  for (const auto& [key, values] : chosen.where) {
    require_known("where", "swept key", {key}, outline.swept_keys);
    std::vector<std::string> swept;
    for (const CellOutline& cell : outline.cells) {
      const std::string& value = cell.swept[position_of(outline.swept_keys, key)];
      if (!contains(swept, value)) swept.push_back(value);
    }
    for (const std::string& value : values) {
      if (!is_among(value, swept))
        report.fail("where",
                    fmt::format("{} is never {}; its values are {}", key, value, listed(swept)));
    }
  }
  require_known("methods", "method", chosen.methods, method_labels(outline));
  require_known("settings", "setting", chosen.settings, settings);
  if (!chosen.axis.empty()) require_known("axis", "swept key", {chosen.axis}, outline.swept_keys);
}

}  // namespace hdsim
