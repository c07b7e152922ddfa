#include "engine/measures/measure_names.h"

#include <fmt/format.h>

#include "engine/measures/definitions.h"

namespace hdsim {

bool is_built_in_group(const std::string& name) {
  return name == "signals" || name == "noise" || name == "all";
}

std::string rejection_name(double level) { return fmt::format("rejection@{}", level); }

std::string adjusted_power_name(double level) {
  return fmt::format("size_adjusted_power@{}", level);
}

std::vector<std::string> measure_names(const StudySettings& settings) {
  std::vector<std::string> names{"failure_rate"};
  for (const TermMeasure& measure : term_measures(settings)) names.push_back(measure.name);
  for (const SetMeasure& measure : set_measures()) names.push_back(measure.name);
  for (const double level : settings.levels) names.push_back(adjusted_power_name(level));
  for (int code = 0; code < kFieldCount; ++code)
    names.emplace_back(field_name(static_cast<Field>(code)));
  return names;
}

}  // namespace hdsim
