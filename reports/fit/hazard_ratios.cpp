#include "reports/fit/hazard_ratios.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "reports/study/wording.h"

namespace hdsim {
namespace {

struct RatioColumn {
  Field logarithm;
  const char* name;
  const char* words;
};

constexpr auto kRatioColumns =
    std::to_array<RatioColumn>({{Field::estimate, "hazard_ratio", "Hazard ratio"},
                                {Field::lower, "hr_lower", "Ratio, lower"},
                                {Field::upper, "hr_upper", "Ratio, upper"}});

}  // namespace

void add_hazard_ratios(const MethodTraits& traits, Result& result) {
  if (!result.has(Field::estimate)) return;
  for (const RatioColumn& column : kRatioColumns) {
    if (!result.has(column.logarithm)) continue;
    Extra ratios{column.name, Extra::Of::term};
    for (Index row = 0; row < result.size(); ++row) {
      const Term& term = result.terms()[row];
      const bool is_effect = term.kind == TermKind::hypothesis ||
                             (term.kind == TermKind::column && !traits.is_offset(term));
      ratios.values.push_back(is_effect ? std::exp(result.get(row, column.logarithm)) : kMissing);
    }
    result.set_extra(std::move(ratios));
  }
}

bool has_hazard_ratios(const Result& result) {
  return std::ranges::count(result.extras(), kRatioColumns[0].name, &Extra::name) > 0;
}

std::string heading_words(const Result& result, const std::string& name) {
  if (!has_hazard_ratios(result)) return field_words(name);
  for (const RatioColumn& column : kRatioColumns) {
    if (name == column.name) return column.words;
  }
  return name == field_name(Field::estimate) ? "Log hazard ratio" : field_words(name);
}

}  // namespace hdsim
