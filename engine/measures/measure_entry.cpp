#include "engine/measures/measure_entry.h"

#include <algorithm>

#include <fmt/format.h>

#include "support/values/text.h"

namespace hdsim {
namespace {

const std::vector<MeasureEntry>& measure_entries() {
  static const std::vector<MeasureEntry> entries = [] {
    std::vector<MeasureEntry> all;
    for (const auto& part : {estimate_measures(), test_measures(), discovery_measures(),
                             set_measures(), mishap_measures()})
      all.insert(all.end(), part.begin(), part.end());
    return all;
  }();
  return entries;
}

}  // namespace

bool MeasureScope::has(std::initializer_list<Field> fields) const {
  return std::ranges::all_of(fields, [&](Field field) { return catalogue.fields.contains(field); });
}

bool MeasureScope::any(bool TermCatalogue::Entry::*fact) const {
  return std::ranges::any_of(target.entries, [&](Index id) { return catalogue.entries[id].*fact; });
}

std::vector<Measure> measures_of(const StudySettings& settings) {
  std::vector<Measure> measures;
  for (const MeasureEntry& entry : measure_entries()) {
    if (entry.parameter == MeasureParameter::level) {
      for (const double level : settings.levels)
        measures.push_back({&entry, fmt::format("{}@{}", entry.key, level), level});
    } else if (entry.parameter == MeasureParameter::flag) {
      for (int code = 0; code < kFlagCount; ++code) {
        const auto flag = static_cast<Flag>(code);
        if (flag != Flag::p_value_bound)
          measures.push_back(
              {&entry, fmt::format("{}@{}", entry.key, flag_name(flag)), kMissing, flag});
      }
    } else {
      measures.push_back({&entry, std::string(entry.key)});
    }
  }
  return measures;
}

Measure measure_named(std::string_view name) {
  static const MeasureEntry unknown;
  const std::size_t at = name.find('@');
  const auto found = std::ranges::find(measure_entries(), name.substr(0, at), &MeasureEntry::key);
  if (found == measure_entries().end()) return {&unknown, std::string(name)};
  return {&*found, std::string(name),
          at == std::string_view::npos ? kMissing
                                       : parse_number(name.substr(at + 1)).value_or(kMissing)};
}

std::vector<std::string> measure_names(const StudySettings& settings) {
  std::vector<std::string> names;
  for (const Measure& measure : measures_of(settings)) names.push_back(measure.name);
  for (int code = 0; code < kFieldCount; ++code)
    names.emplace_back(field_name(static_cast<Field>(code)));
  return names;
}

std::string rejection_name(double level) { return fmt::format("rejection@{}", level); }

std::string adjusted_power_name(double level) {
  return fmt::format("size_adjusted_power@{}", level);
}

}  // namespace hdsim
