#include "reports/fit/finding.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/measures/roc.h"
#include "support/base/ordering.h"
#include "support/values/text.h"

namespace hdsim {
namespace {

constexpr double kFindingLevel = 0.05;

template <typename Holds>
Indices candidate_rows(const Result& result, const Holds& holds) {
  Indices rows = first_indices(result.size());
  std::erase_if(rows, [&](Index row) { return !is_candidate(result.terms()[row]) || !holds(row); });
  return rows;
}

std::string leading_names(const Result& result, const MethodTraits& traits, Indices rows) {
  constexpr std::size_t kMostNamed = 5;
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) {
    return std::fmax(ranking_score(result, row, traits), -kInfinity);
  });
  std::vector<std::string> names;
  for (std::size_t k = 0; k < std::min(rows.size(), kMostNamed); ++k)
    names.push_back(shortened(result.terms()[rows[k]].name, 30));
  if (rows.size() > kMostNamed)
    names.push_back(fmt::format("and {} more", rows.size() - kMostNamed));
  return fmt::format("{}{}", names.empty() ? "" : ": ", fmt::join(names, ", "));
}

std::string adjustment_words(const std::string& adjustment) {
  if (adjustment == "holm") return "Holm's adjustment";
  if (adjustment == "bonferroni") return "Bonferroni's adjustment";
  if (adjustment == "westfall-young") return "the Westfall-Young adjustment";
  return adjustment == "bh" ? "the Benjamini-Hochberg adjustment" : "the method's adjustment";
}

std::string promise_words(const SelectionPromise& promise) {
  if (promise.measure.empty()) return "with no error rate promised";
  return promise.measure == "fdr"
             ? fmt::format("at a false discovery rate of {}", promise.level)
             : fmt::format("with at most {} expected to be false", promise.level);
}

}  // namespace

Index count_tested(const Result& result) {
  return std::ssize(candidate_rows(
      result, [&](Index row) { return !std::isnan(result.get(row, Field::p_value)); }));
}

std::string fit_finding(const Result& result, const MethodTraits& traits) {
  const Indices all = candidate_rows(result, [](Index) { return true; });
  if (all.empty()) return "";
  const char* noun = result.terms()[all[0]].kind == TermKind::edge ? "edges" : "columns";
  const Indices adjusted = candidate_rows(
      result, [&](Index row) { return !std::isnan(result.get(row, Field::p_adjusted)); });
  if (!adjusted.empty()) {
    const Indices passed = candidate_rows(
        result, [&](Index row) { return result.get(row, Field::p_adjusted) <= kFindingLevel; });
    const std::size_t untested = all.size() - adjusted.size();
    return fmt::format(
        "{} of {} {} {} at level {}, after {}{}.{}", passed.size(), adjusted.size(), noun,
        passed.size() == 1 ? "passes" : "pass", kFindingLevel, adjustment_words(traits.adjustment),
        leading_names(result, traits, passed),
        untested > 0 ? fmt::format(" Another {} could not be tested.", untested) : "");
  }
  if (result.has(Field::p_value)) {
    const Indices passed = candidate_rows(
        result, [&](Index row) { return result.get(row, Field::p_value) <= kFindingLevel; });
    return fmt::format("{} of {} {} {} at level {}, with no adjustment for their number{}.",
                       passed.size(), all.size(), noun, passed.size() == 1 ? "passes" : "pass",
                       kFindingLevel, leading_names(result, traits, passed));
  }
  if (!result.has(Field::selected))
    return fmt::format("This method ranks the {} {}, and tests none of them.", all.size(), noun);
  const Indices selected =
      candidate_rows(result, [&](Index row) { return result.get(row, Field::selected) == 1; });
  return fmt::format("{} of {} {} {} selected, {}{}.", selected.size(), all.size(), noun,
                     selected.size() == 1 ? "is" : "are", promise_words(traits.promise),
                     leading_names(result, traits, selected));
}

}  // namespace hdsim
