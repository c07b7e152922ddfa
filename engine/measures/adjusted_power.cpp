#include "engine/measures/adjusted_power.h"

#include <algorithm>
#include <cmath>

#include "engine/measures/measure_entry.h"
#include "scenarios/study/study.h"

namespace hdsim {
namespace {

std::vector<std::string> curve_key(const Outline& outline, const CellOutline& cell,
                                   const std::string& label, const std::string& term) {
  std::vector<std::string> key{cell.setting, label, term};
  for (std::size_t k = 0; k < outline.swept_keys.size(); ++k) {
    if (!is_coefficient_key(outline.swept_keys[k])) key.push_back(cell.swept[k]);
  }
  return key;
}

}  // namespace

MeanAndError size_adjusted_power(std::vector<double> null_p_values,
                                 const std::vector<double>& p_values, double level) {
  std::sort(null_p_values.begin(), null_p_values.end());
  const auto nulls = static_cast<double>(null_p_values.size());
  const auto count = static_cast<double>(p_values.size());
  const auto power_at = [&](double rejections) {
    const double critical =
        null_p_values[static_cast<std::size_t>(std::clamp(rejections + 1e-9, 0.0, nulls - 1))];
    return static_cast<double>(std::count_if(p_values.begin(), p_values.end(),
                                             [&](double p) { return p < critical; })) /
           count;
  };
  const double power = power_at(level * nulls);
  const double wobble = std::max(1.0, std::sqrt(nulls * level * (1 - level)));
  const double from_critical =
      (power_at(level * nulls + wobble) - power_at(level * nulls - wobble)) / 2;
  return {power, std::sqrt(power * (1 - power) / count + from_critical * from_critical),
          std::ssize(p_values)};
}

void add_size_adjusted_power(Summary& summary) {
  const Outline& outline = summary.outline;
  std::map<std::vector<std::string>, const TermTests*> nulls;
  const auto each_test = [&](const auto& visit) {
    for (std::size_t c = 0; c < summary.cells.size(); ++c) {
      for (SeriesSummary& series : summary.cells[c].series) {
        for (const auto& [term, tests] : series.tests) {
          if (!tests.p_values.empty())
            visit(series, term, tests, curve_key(outline, outline.cells[c], series.label, term));
        }
      }
    }
  };
  each_test([&](SeriesSummary&, const std::string&, const TermTests& tests, const auto& key) {
    if (tests.null_true) nulls.try_emplace(key, &tests);
  });
  each_test(
      [&](SeriesSummary& series, const std::string& term, const TermTests& tests, const auto& key) {
        if (!tests.null_false || !nulls.contains(key)) return;
        for (const double level : outline.settings.levels) {
          const auto [power, mcse, count] =
              size_adjusted_power(nulls[key]->p_values, tests.p_values, level);
          series.measures.push_back({.term = term,
                                     .measure = adjusted_power_name(level),
                                     .value = power,
                                     .mcse = mcse,
                                     .replicates = count,
                                     .failed = series.finished - count,
                                     .failed_fits = series.failed,
                                     .single = true,
                                     .of_tests = true});
        }
      });
}

}  // namespace hdsim
