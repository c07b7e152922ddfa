#include "engine/measures/measure_entry.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "support/base/ordering.h"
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

constexpr MeasureEntry own_entry(Better better) {
  return {.applies =
              [](const MeasureScope& scope) {
                return scope.catalogue.extras_of_terms.contains(scope.measure.name);
              },
          .of_term = [](const ReplicateView& view, Index row,
                        const Measure& measure) { return view.result().extra(row, measure.name); },
          .paired = true,

          .better = better};
}

// These are in the order of the values of Better.
constexpr std::array kOwnEntries{own_entry(Better::neither), own_entry(Better::higher),
                                 own_entry(Better::lower)};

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
  const std::size_t at = name.find('@');
  const auto found = std::ranges::find(measure_entries(), name.substr(0, at), &MeasureEntry::key);
  if (found == measure_entries().end()) return {kOwnEntries.data(), std::string(name)};
  return {&*found, std::string(name),
          at == std::string_view::npos ? kMissing
                                       : parse_number(name.substr(at + 1)).value_or(kMissing)};
}

Measure measure_named(std::string_view name, const StudySettings& settings) {
  const OwnMeasureSettings* own = settings.own_measure(name);
  if (own == nullptr) return measure_named(name);
  return {&kOwnEntries.at(own->better.empty()       ? 0
                          : own->better == "higher" ? 1
                                                    : 2),
          std::string(name)};
}

bool is_free_name(std::string_view name) {
  constexpr auto kOfExport =
      std::to_array<std::string_view>({"setting", "method", "replicate", "term", "flag", "failure",
                                       "ci_lower", "ci_upper", "relative_precision"});
  return measure_named(name)->key.empty() && !contains(measure_names({}), name) &&
         !contains(kOfExport, name);
}

std::vector<std::string> measure_names(const StudySettings& settings) {
  std::vector<std::string> names;
  for (const Measure& measure : measures_of(settings)) names.push_back(measure.name);
  for (int code = 0; code < kFieldCount; ++code)
    names.emplace_back(field_name(static_cast<Field>(code)));
  for (const OwnMeasureSettings& own : settings.measures) names.push_back(own.name);
  return names;
}

std::string rejection_name(double level) { return fmt::format("rejection@{}", level); }

std::string adjusted_power_name(double level) {
  return fmt::format("size_adjusted_power@{}", level);
}

}  // namespace hdsim
